import { BAS, LOGGING, testRule } from "../tester.ts";

const brakes = (second) => ({ run: { event: { 30: "L1" }, brake: { 0: "released", [second]: "emergency" } } });
testRule(
  "asfa-no-intervention",
  { rulebook: "nec-1997", run: { ...BAS, ...LOGGING } },
  {
    valid: {
      "an authorised pass, on a recorder that does not log the override": {
        run: { traits: {}, brake: "released", event: { 30: "L8" }, aspect: { 30: "marcha_limitada" } },
      },
      "one row above the intervention curve": {
        rulebook: "rcf",
        run: { brake: "released", asfa_vc: 30, asfa_if: { 0: 40, 30: 33, 31: 40 } },
      },
      "braking 2 s after the deadline": brakes(35),
      "braking 3 s after it": brakes(36),
      "nothing was due": { run: { brake: "released", event: { 30: "L1", 31: "acknowledge" } } },
    },
    invalid: {
      "above the recorded intervention curve": {
        rulebook: "rcf",
        run: { brake: "released", asfa_vc: 30, asfa_if: { 0: 40, 30: 33 } },
        finds: { second: 30 },
      },
      "above 145 in BTS mode": {
        rulebook: "rcf",
        run: { speed: 150, brake: "released", asfa_mode: "BTS" },
        finds: { details: { due_to: "curve" } },
      },
      "an L8, where the override may not be logged": {
        run: { traits: {}, brake: "released", event: { 30: "L8" } },
        finds: { kind: "advisory" },
      },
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
