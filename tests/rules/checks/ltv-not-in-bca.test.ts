import { testRule } from "../tester.ts";

testRule(
  "ltv-not-in-bca",
  { rulebook: "nec-1997", run: { regime: "BCA" }, ltvs: [{ pk_from: 10.4, pk_to: 10.8, speed: 80 }] },
  {
    valid: {
      "the cab shows just less": { run: { cab_limit: 79 } },
      "the cab shows the same": { run: { cab_limit: { 0: 200, 40: 80, 80: 200 } } },
      "the cab lags a second": { run: { cab_limit: { 0: 200, 41: 80 } } },
      "under BAS": { run: { regime: "BAS", cab_limit: 200 } },
    },
    invalid: {
      "the cab shows just more": {
        run: { cab_limit: 81 },
        finds: { limit: 80, observed: 81, responsible: "infrastructure", pk_start: 10.4 },
      },
    },
    lacks: {
      "no cab limit": { asks: /cab_limit/ },
    },
  },
);
