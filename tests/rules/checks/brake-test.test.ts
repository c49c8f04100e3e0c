import { at, BAS, starting, testRule } from "../tester.ts";

const tested = (secondsBefore) => ({ train: { origin: "Atocha", brake_tests: [at(31 - secondsBefore)] } });
const coupled = (seconds) => ({
  run: {
    speed: { 0: 0, 1900: 0, 1910: 20 },
    event: { 5: "brake_test", 10: "composition_change", [10 + seconds]: "coupling_check" },
  },
});
testRule(
  "brake-test",
  { rulebook: "nec-1997", run: { ...BAS, speed: starting(20) }, line: { stations: [{ name: "Atocha", pk: 10 }] } },
  {
    valid: {
      "just under 8 h before": tested(8 * 3600 - 1),
      "8 h before": tested(8 * 3600),
      "in the recording": { run: { event: { 10: "brake_test" } } },
      "a coupling check 30 min after a change": coupled(1800),
    },
    invalid: {
      "just over 8 h before": { ...tested(8 * 3600 + 60), finds: { limit: 8, observed: 8.02 } },
      none: { train: { brake_tests: [] }, finds: { second: 31 } },
      "a coupling check 31 min after a change": { ...coupled(1860), finds: { limit: 30, observed: 31 } },
      "none after a change": {
        run: { event: { 10: "brake_test", 20: "composition_change" } },
        finds: { cause: "composition-change" },
      },
      "NAV, the evening before": { ...tested(12.1 * 3600), rulebook: "nav-5-2-0-1", finds: { cause: "origin" } },
    },
    lacks: {
      "no record of tests": { asks: /brake_tests/ },
    },
  },
);
