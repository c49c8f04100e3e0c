import { BAS, order, testRule } from "../tester.ts";

const back = (metres) => ({
  run: {
    speed: { 0: 36, 20: 0, 40: 0, 41: 3.6, [41 + metres]: 3.6, [42 + metres]: 0 },
    way: { 0: 1, 30: -1 },
    reverser: { 0: "forward", 30: "reverse" },
  },
});
const turn = (stood) => ({
  speed: { 0: 36, 20: 0, [20 + stood]: 0, [21 + stood]: 36, [30 + stood]: 36 },
  way: { 0: 1, 25: -1 },
});
const turned = (stood) => ({
  speed: { 0: 36, 20: 0, [20 + stood]: 0, [40 + stood]: 60, [200 + stood]: 60 },
  way: { 0: 1, 25: -1 },
});
const rolled = (metres) => ({
  speed: { 0: 36, 20: 0, 200: 0, 201: 3.6, [200 + metres]: 3.6, [201 + metres]: 0, 240: 0, 260: 40, 300: 40 },
  way: { 0: 1, 25: -1, 235: 1 },
  reverser: "forward",
});
const stations = (...pks) => ({ line: { stations: pks.map((pk) => ({ name: `${pk}`, pk })) } });

testRule(
  "reversing",
  { rulebook: "nec-1997", run: BAS, orders: [] },
  {
    valid: {
      "a quick turn-back, through neutral": {
        run: { ...turned(60), reverser: { 0: "forward", 22: "neutral", 75: "forward" } },
      },
      "a quick turn-back, by the active cab": { run: { ...turned(25), cab: { 0: "1", 30: "2" } } },
      "a quick turn-back at a station, with nothing but the positions": { run: turned(60), ...stations(10.1) },
      "shunting, as ASFA's mode shows": { run: { ...back(50).run, asfa_mode: "MBRA" } },
      "shunting, as its zone shows": { ...back(50), line: { shunting_zones: [{ from: 9, to: 11 }] } },
      "in its own possession": {
        run: { ...back(50).run, train: "1" },
        orders: [order("possession", 0, { train: "1", pk_from: 9, pk_to: 11 })],
      },
      "4 m, without LZB": { run: rolled(4), rulebook: "rcf" },
      "4 m": back(4),
      "5 m": back(5),
      "by order": { ...back(50), orders: [order("reverse")] },
      "in a possession": { run: { ...back(50).run, regime: "EVB" } },
      "a change of cab": { run: { ...turn(200), reverser: "forward" } },
    },
    invalid: {
      "rolling back after a long wait, and going on": { run: rolled(21), finds: { cause: "rollback", observed: 20 } },
      "rolling back, with no list of orders": { run: rolled(21), orders: undefined, finds: { kind: "advisory" } },
      "4 m, under LZB": { run: { ...rolled(4), protection: "LZB" }, rulebook: "rcf", finds: { limit: 3, observed: 4 } },
      "changing ends between two stations": {
        run: { ...turned(200), cab: { 0: "1", 100: "2" } },
        ...stations(5, 15),
        finds: { kind: "advisory", cause: "turn-back" },
      },
      "in a possession that is nobody's": {
        ...back(50),
        orders: [order("possession", 0, { pk_from: 9, pk_to: 11 })],
        finds: {},
      },
      "6 m": { ...back(6), finds: { limit: 5, observed: 6, regulator_code: "2.2.1.2" } },
      "rolling back with the reverser forward": { run: { ...turn(10), reverser: "forward" }, finds: { observed: 90 } },
    },
    lacks: {
      "neither reverser nor position": { run: { pk: undefined }, asks: /reverser/ },
      "a turn after a long stop, with no reverser": { run: turn(200), asks: /reverser/ },
      "no orders supplied": { ...back(50), orders: undefined, asks: /--orders/ },
    },
  },
);
