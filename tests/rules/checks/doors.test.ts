import { starting, testRule } from "../tester.ts";

const closed = (second) => ({ run: { doors: { 0: "open", [second]: "closed" } } });
testRule(
  "doors",
  { rulebook: "nec-1997", run: { speed: starting(20) } },
  {
    valid: {
      "closed a second before": closed(30),
      "closed as it starts": closed(31),
      "jitter at rest": { run: { speed: { 0: 0, 10: 0, 11: 2, 12: 0, 20: 0 }, doors: "open" } },
    },
    invalid: {
      "closed a second late": { ...closed(32), finds: { second: 31, observed: 20 } },
      "RCF, as a train": { ...closed(40), rulebook: "rcf", finds: { kind: "advisory" } },
    },
    lacks: {
      "no doors": { asks: /doors/ },
    },
  },
);
