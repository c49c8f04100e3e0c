import { BAS, testRule } from "../tester.ts";

const drop = (pressure, speed = 90) => ({ run: { speed, brake_pipe: { 0: 5, 100: pressure } } });
testRule(
  "brake-pipe-drop",
  { rulebook: "nec-1997", run: { ...BAS, brake: "released", seconds: 300 } },
  {
    valid: {
      "just over 4.85": drop(4.86),
      "at 4.85": drop(4.85),
      "still recharging as the recording starts": { run: { brake_pipe: { 0: 4.4, 50: 5 } } },
      "recharging for 60 s": {
        run: { brake: { 0: "released", 90: "service", 100: "released" }, brake_pipe: { 0: 5, 90: 4.2, 161: 5 } },
      },
    },
    invalid: {
      "just under 4.85, at 20": {
        ...drop(4.84, 20),
        finds: { kind: "advisory", responsible: "equipment", observed: 4.84 },
      },
      "at 4.6, just over 20": { ...drop(4.6, 20.1), finds: { limit: 20, observed: 20.1, second: 100 } },
      "soon after a start with the pipe full": {
        run: { brake_pipe: { 0: 5, 20: 4.4, 50: 5 } },
        finds: { limit: 0, second: 20 },
      },
      "just under 4.6": { ...drop(4.59, 10), finds: { limit: 0 } },
      "braking after 10 s": {
        run: { ...drop(4.7).run, brake: { 0: "released", 111: "service" } },
        finds: { kind: "advisory" },
      },
      "braking after 11 s": {
        run: { ...drop(4.7).run, brake: { 0: "released", 112: "service" } },
        finds: { limit: 20 },
      },
      "passing the first station": {
        run: { ...drop(4.7, 18).run, seconds: 500 },
        line: { stations: [{ name: "Mora", pk: 11.5 }] },
        finds: { cause: "station-passed" },
      },
    },
    lacks: {
      "no pipe": { asks: /brake_pipe/ },
      "only the equipment's brake": {
        run: { ...drop(4).run, traits: { equipmentBrakeOnly: true } },
        asks: /driver's brake/,
      },
    },
  },
);
