import { testRule } from "../tester.ts";

const works = (braked_mass) => ({
  rulebook: "nav-5-2-0-1",
  train: {
    vehicles: [
      { kind: "locomotive", mass: 150, braked_mass },
      { kind: "wagon", mass: 50, braked_mass: 40, brake: "isolated" },
    ],
  },
});
testRule(
  "brake-percentage",
  { rulebook: "nec-1997", run: { regime: "BCA" }, orders: [] },
  {
    valid: {
      "just over 60": { train: { brake_percentage: 60.1 } },
      "at 60": { train: { brake_percentage: 60 } },
      "under BAS": { train: { brake_percentage: 50 }, run: { regime: "BAS" } },
      "NAV at 65, an isolated wagon counting in the total": works(130),
    },
    invalid: {
      "just under 60": { train: { brake_percentage: 59.9 }, finds: { limit: 60, observed: 59.9 } },
      "NAV just under 65": { ...works(129), finds: { limit: 65, observed: 64.5 } },
    },
    lacks: {
      "no document": { asks: /brake_percentage/ },
      "no regime": { train: { brake_percentage: 50 }, run: { regime: undefined }, asks: /regime/ },
    },
  },
);
