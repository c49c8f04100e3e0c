import { testRule } from "../tester.ts";

testRule(
  "bca-train-data",
  {
    rulebook: "nec-1997",
    run: { regime: "BCA", bca_brake_percentage: 120, bca_length: 200, bca_max_speed: 250 },
    train: { brake_percentage: 120, length: 200, type: 250 },
  },
  {
    valid: {
      "as the document says": {},
      "just safer": { run: { bca_brake_percentage: 119, bca_length: 201, bca_max_speed: 249 } },
    },
    invalid: {
      "more brake": { run: { bca_brake_percentage: 121 }, finds: { limit: 120, observed: 121 } },
      shorter: { run: { bca_length: 199 }, finds: { cause: "length" } },
      faster: { run: { bca_max_speed: 251 }, finds: { cause: "type" } },
    },
    lacks: {
      "nothing entered": { run: { bca_length: undefined }, asks: /bca_length/ },
      "no document": { train: undefined, asks: /--train/ },
    },
  },
);
