import { BAS, testRule } from "../tester.ts";

const brakes = (second) => ({ run: { event: { 30: "L1" }, brake: { 0: "released", [second]: "emergency" } } });
testRule(
  "asfa-no-intervention",
  { rulebook: "nec-1997", run: BAS },
  {
    valid: {
      "braking 2 s after the deadline": brakes(35),
      "braking 3 s after it": brakes(36),
      "nothing was due": { run: { brake: "released", event: { 30: "L1", 31: "acknowledge" } } },
    },
    invalid: {
      "braking 5 s after it": { ...brakes(38), finds: { responsible: "equipment", second: 30 } },
      "an L8 with no override": { run: { brake: "released", event: { 30: "L8" } }, finds: {} },
      "an L7 too fast": { run: { speed: 61, brake: "released", event: { 30: "L7" } }, finds: {} },
      "two duties at once are one failure": {
        run: { speed: 190, brake: "released", event: { 30: "L1", 31: "alarm" } },
        finds: {},
      },
    },
    lacks: {
      "no brake": { run: { event: { 30: "L1" } }, asks: /brake/ },
    },
  },
);
