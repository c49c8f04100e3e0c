import { order, starting, testRule } from "../tester.ts";

const works = (type) => ({ rulebook: "nav-5-2-0-1", train: { type, recorder: false } });
const failsOnTheWay = (crew) => ({
  rulebook: "rcf",
  train: { crew },
  line: { stations: [{ name: "B", pk: 11 }] },
  run: { speed: starting(72, 200), vigilance: { 0: "on", 40: "isolated" } },
});

testRule(
  "safety-devices",
  {
    rulebook: "nec-1997",
    run: { speed: starting(20) },
    train: { origin: "Atocha" },
    line: { stations: [{ name: "Atocha", pk: 10 }] },
  },
  {
    valid: {
      "going on with two in the cab": failsOnTheWay(2),
      "isolated on the way": { run: { vigilance: { 0: "on", 32: "isolated" } } },
      "isolated when starting elsewhere": { run: { from: 30, vigilance: "isolated" } },
      "no recorder, allowed 39": works(39),
      "no recorder, allowed 40": works(40),
    },
    invalid: {
      "ASFA off at the origin, whatever the order": {
        rulebook: "rcf",
        train: { origin: "Atocha", passengers: true },
        run: { asfa: "off" },
        orders: [order("asfa_off")],
        finds: { cause: "protection", responsible: "operator" },
      },
      "going on alone from the first station": { ...failsOnTheWay(1), finds: { kind: "advisory", limit_source: "B" } },
      "isolated at the origin": { run: { vigilance: "isolated" }, finds: { cause: "vigilance" } },
      "isolated at what may be the origin": { train: {}, run: { vigilance: "isolated" }, finds: { kind: "advisory" } },
      "no recorder, allowed 41": { ...works(41), finds: { limit: 40, observed: 41 } },
      "a log with no direction": {
        ...works(80),
        train: { type: 80 },
        run: { pk: undefined },
        finds: { kind: "advisory" },
      },
    },
    lacks: {
      "no vigilance channel": { asks: /vigilance/ },
    },
  },
);
