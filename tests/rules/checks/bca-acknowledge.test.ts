import { LOGGING, testRule } from "../tester.ts";

const released = (second) => ({ run: { event: { 30: "bca_end", [second]: "release" } } });
testRule(
  "bca-acknowledge",
  { rulebook: "nec-1997", run: { ...LOGGING, regime: "BCA" }, orders: [] },
  {
    valid: {
      "after 7.9 s": released(37.9),
      "after 8 s": released(38),
    },
    invalid: {
      "the end of LZB, under the RCF": {
        rulebook: "rcf",
        run: { event: { 30: "bca_end", 40: "release" } },
        finds: { limit: 8, observed: 10 },
      },
      "after 8.1 s": { ...released(38.1), finds: { limit: 8, observed: 8.1 } },
      "never, after a loss of transmission": {
        run: { event: { 30: "bca_transmission_lost" } },
        finds: { observed: null },
      },
    },
    lacks: {
      "a recorder that does not log Liberar": {
        run: { traits: {}, event: { 30: "bca_end" } },
        asks: /not known to log/,
      },
      "no events": { asks: /event/ },
    },
  },
);
