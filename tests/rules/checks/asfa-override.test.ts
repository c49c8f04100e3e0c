import { BAS, LOGGING, order, testRule } from "../tester.ts";

const override = (second) => ({ run: { event: { [second]: "override", 60: "L8" } } });
testRule(
  "asfa-override",
  { rulebook: "nec-1997", run: { ...BAS, ...LOGGING }, orders: [order("pass_signal")] },
  {
    valid: {
      "9.9 s before": override(50.1),
      "10 s before": override(50),
      "an unauthorised pass is another rule's": { ...override(40), orders: [] },
    },
    invalid: {
      "10.1 s before": { ...override(49.9), finds: { limit: 10, observed: 10.1 } },
      "never, at an aspect that allows the pass": {
        orders: [],
        run: { event: { 60: "L8" }, aspect: { 60: "rebase_autorizado" } },
        finds: { observed: null },
      },
    },
    lacks: {
      "the override is not logged, and ASFA did not brake": {
        run: { traits: {}, event: { 60: "L8" } },
        asks: /not known to log/,
      },
      "no balises": { asks: /balises/ },
      "the recording starts too late": { run: { event: { 5: "L8" } }, asks: /breaks off/ },
    },
  },
);
