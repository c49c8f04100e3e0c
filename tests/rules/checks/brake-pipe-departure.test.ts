import { BAS, starting, testRule } from "../tester.ts";

testRule(
  "brake-pipe-departure",
  { rulebook: "nec-1997", run: { ...BAS, speed: starting(20), brake_pipe: 5, main_reservoir: 9 } },
  {
    valid: {
      "just inside": { run: { brake_pipe: 4.86 } },
      "at the lower bounds": { run: { brake_pipe: 4.85, main_reservoir: 7 } },
      "at the upper bounds": { run: { brake_pipe: 5.15, main_reservoir: 10 } },
      "charged between the last row at rest and the first moving": { run: { brake_pipe: { 0: 4, 31: 5 } } },
    },
    invalid: {
      "just under": { run: { brake_pipe: 4.84 }, finds: { limit: 4.85, observed: 4.84, second: 31 } },
      "just over": { run: { brake_pipe: 5.16 }, finds: { limit: 5.15 } },
      "a low reservoir": { run: { main_reservoir: 6.99 }, finds: { cause: "main_reservoir", limit: 7 } },
    },
    lacks: {
      "no pipe": { run: { brake_pipe: undefined }, asks: /brake_pipe/ },
    },
  },
);
