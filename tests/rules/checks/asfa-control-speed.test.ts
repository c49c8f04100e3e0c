import { testRule } from "../tester.ts";

testRule(
  "asfa-control-speed",
  { rulebook: "rcf", run: { asfa_vc: 80, asfa_if: 83 } },
  {
    valid: {
      "just under the curve": { run: { speed: 79.9 } },
      "on it": { run: { speed: 80 } },
      "with no curve": { run: { asfa_vc: 0, asfa_if: 0 } },
    },
    invalid: {
      "just over it": { run: { speed: 80.1 }, finds: { kind: "advisory", limit: 80 } },
      "on the intervention curve": { run: { speed: 83 }, finds: { kind: "advisory" } },
      "just over that": { run: { speed: 83.1 }, finds: { observed: 83.1 } },
    },
    lacks: {
      "no curve recorded": { run: { asfa_vc: undefined }, asks: /asfa_vc/ },
    },
  },
);
