import { BAS, testRule } from "../tester.ts";

const downTo = (kmh) => ({ run: { speed: { 0: 190, 30: 190, 52: kmh, 120: 100 }, event: { 30: "L1" } } });
testRule(
  "asfa-slowdown",
  { rulebook: "nec-1997", run: BAS },
  {
    valid: {
      "ASFA Digital has its curves instead": { rulebook: "rcf", run: { ...downTo(170).run, asfa_mode: "AV" } },
      "just under 160 at 22 s": downTo(159.9),
      "at 160 at 22 s": downTo(160),
      "the emergency brake came first": { run: { ...downTo(170).run, brake: { 0: "released", 35: "emergency" } } },
    },
    invalid: {
      "analogue, under the RCF": {
        rulebook: "rcf",
        run: { ...downTo(170).run, asfa_selector: 1 },
        finds: { limit: 160 },
      },
      "analogue, above 180 at 18 s from an L2": {
        rulebook: "rcf",
        run: { speed: 190, asfa_selector: 1, event: { 30: "L2" } },
        finds: { limit: 180, details: { after_seconds: 18 } },
      },
      "just over 160 at 22 s": { ...downTo(160.1), finds: { limit: 160, observed: 160.1 } },
    },
    lacks: {
      "no balises": { asks: /balises/ },
      "the recording ends first": { run: { speed: 190, event: { 100: "L1" } }, asks: /ends/ },
    },
  },
);
