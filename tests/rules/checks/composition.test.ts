import { order, testRule, vehicles } from "../tester.ts";

const works = (letters) => ({ rulebook: "nav-5-2-0-1", train: { vehicles: vehicles(letters) } });
testRule(
  "composition",
  { rulebook: "pto" },
  {
    valid: {
      "just under": { train: { length: 449, axles: 99, vehicles: vehicles("LLw") } },
      "at every maximum": { train: { length: 450, axles: 100, vehicles: vehicles("LLLw") } },
      "a towed locomotive": { train: { vehicles: [...vehicles("LLL"), { kind: "locomotive", towed: true }] } },
      "by order": { train: { length: 500 }, orders: [order("composition")] },
      "one parking brake in five": works("Lpwwwwwpww"),
    },
    invalid: {
      "too long": { train: { length: 450.1 }, finds: { cause: "length", limit: 450 } },
      "too many axles": { train: { axles: 101 }, finds: { limit: 100, observed: 101 } },
      "too many locomotives": {
        rulebook: "nec-1997",
        train: { vehicles: vehicles("LLLw") },
        finds: { limit: 2, observed: 3 },
      },
      "too few parking brakes": { ...works("Lpwwwwwwpww"), finds: { limit: 3, observed: 2 } },
      "none near the tail": { ...works("Lppwww"), finds: { cause: "parking-brakes" } },
    },
    lacks: {
      "no axles in the document": { train: {}, asks: /axles/ },
    },
  },
);
