import { FLAG } from "../../../model/channels.ts";
import { BAS, order, testRule } from "../tester.ts";

const booked = (pk, departure?) => ({ train: { stops: [{ pk, departure }] } });
const works = (from) => ({
  rulebook: "nav-5-2-0-1",
  line: { shunting_zones: [{ from: 10.5, to: 12 }], switches: [{ from, to: from + 0.03 }] },
});
testRule(
  "mandatory-stop",
  { rulebook: "nec-1997", orders: [], run: { ...BAS, speed: { 0: 72, 40: 72, 60: 0, 100: 0, 120: 72, 220: 72 } } },
  {
    valid: {
      "stopping at the exit signal": { ...booked(10.9), line: { signals: [{ id: "S1", pk: 11.02 }] } },
      "stopping 499 m from the station": booked(11.499),
      "stopping 500 m from it": booked(11.5),
      "leaving 30 s early": booked(11, "12:02:11"),
      "a stop left out by order": { ...booked(12), orders: [order("skip_stop", 0, { pk_from: 12 })] },
      "a station beyond the last known position": { ...booked(12), run: { flags: { 110: FLAG.suspectPosition } } },
      "stopping before a switch": works(11.05),
      "stopping on order": { orders: [order("stop", 20)] },
    },
    invalid: {
      "not stopping, with no list of orders": { ...booked(12), orders: undefined, finds: { kind: "advisory" } },
      "stopping only at the entry signal": {
        ...booked(11.45),
        line: { signals: [{ id: "E1", pk: 11.02 }] },
        finds: { cause: "booked-stop" },
      },
      "stopping 510 m from the station": { ...booked(11.51), finds: { cause: "booked-stop" } },
      "leaving 31 s early": { ...booked(11, "12:02:12"), finds: { cause: "left-early", observed: 31 } },
      "stopping too far before a switch": { ...works(11.2), finds: { cause: "switch" } },
      "running on after an order to stop": {
        run: { speed: 36, seconds: 200 },
        orders: [order("stop", 20)],
        finds: { cause: "order" },
      },
      "passing the place where it was to stop": {
        orders: [order("stop", 105, { pk_to: 12 })],
        finds: { cause: "order" },
      },
    },
    lacks: {
      "no stops in the document": { asks: /stops/ },
      "no position": { ...booked(12), run: { pk: undefined }, asks: /position/ },
      "samples too far apart to rule a stop out": {
        ...booked(12.2),
        run: { speed: 72, seconds: 200, keep: (second) => second % 50 === 0 },
        asks: /breaks off/,
      },
    },
  },
);
