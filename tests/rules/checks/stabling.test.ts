import { order, testRule, vehicles } from "../tester.ts";

const slope = (permille) => ({ line: { gradients: [{ from: 9, to: 11, permille }] } });
const unsecured = (minutes) => ({
  run: { seconds: minutes * 60, parking_brakes: 0, keep: (second) => second % 60 === 0 },
});
testRule(
  "stabling",
  {
    orders: [],
    rulebook: "pto",
    run: { speed: 0, event: { 0: "stabled" }, parking_brakes: 2 },
    train: { vehicles: vehicles("Lwwwwwwwww") },
    line: slope(0).line,
  },
  {
    valid: {
      "89 min on the automatic brake": unsecured(89),
      "90 min": unsecured(90),
      "2 of 10 at 25 ‰": slope(25),
      "NAV at 15 ‰": { ...slope(15), rulebook: "nav-5-2-0-1" },
      "NAV above it, by order": { ...slope(20), rulebook: "nav-5-2-0-1", orders: [order("stable")] },
    },
    invalid: {
      "91 min on the automatic brake": { ...unsecured(91), finds: { limit: 90, observed: 91 } },
      "2 of 10 at 26 ‰": { ...slope(-26), finds: { limit: 3, observed: 2 } },
      "NAV just above 15 ‰": { ...slope(15.1), rulebook: "nav-5-2-0-1", finds: { cause: "gradient" } },
      "NAV in a tunnel": {
        rulebook: "nav-5-2-0-1",
        line: { tunnels: [{ from: 9.9, to: 10.1 }] },
        finds: { cause: "tunnel" },
      },
    },
    lacks: {
      "no parking brakes": { run: { parking_brakes: undefined }, asks: /parking_brakes/ },
      "no gradients": { line: { gradients: [] }, asks: /gradients/ },
    },
  },
);
