import { BAS, testRule } from "../tester.ts";

const answered = (second) => ({ run: { event: { 30: "alarm", [second]: "alarm_acknowledge" } } });
testRule(
  "asfa-alarm",
  { rulebook: "nec-1997", run: BAS },
  {
    valid: {
      "after 2.9 s": answered(32.9),
      "after 3 s": answered(33),
    },
    invalid: {
      "on ASFA Digital": { ...answered(35), rulebook: "rcf", finds: { limit: 3, observed: 5 } },
      "after 3.1 s": { ...answered(33.1), finds: { limit: 3, observed: 3.1 } },
    },
    lacks: {
      "no events": { asks: /event/ },
    },
  },
);
