import { testRule, vehicles } from "../tester.ts";

const of = (letters) => ({ train: { vehicles: vehicles(letters) } });
testRule(
  "brake-distribution",
  { rulebook: "nav-5-2-0-1" },
  {
    valid: {
      "the last coach of a Talgo": { rulebook: "rcf", train: { talgo: true, vehicles: vehicles("Lwwi") } },
      "one unbraked": of("Lwiw"),
      "two in a row": of("Liiwiiw"),
      "a brakeless wagon at the tail of a works train": of("Lwn"),
      "the PTO allows the first": { ...of("iwL"), rulebook: "pto" },
    },
    invalid: {
      "the last coach of what may be a Talgo": {
        rulebook: "rcf",
        train: { passengers: true, type_letter: "B", vehicles: vehicles("Lwwi") },
        finds: { kind: "advisory" },
      },
      "the last coach of another train": {
        rulebook: "rcf",
        train: { vehicles: vehicles("Lwwi") },
        finds: { cause: "last-vehicle" },
      },
      "three in a row": { ...of("Liiiw"), finds: { limit: 2, observed: 3 } },
      "the last isolated": { ...of("Lwi"), finds: { cause: "last-vehicle" } },
      "the first isolated": { ...of("iwL"), finds: { cause: "first-vehicle" } },
      "a lever in G": {
        train: { vehicles: [{ kind: "wagon", brake: "working", changeover: "G" }] },
        finds: { cause: "changeover" },
      },
    },
    lacks: {
      "no vehicles": { asks: /vehicles/ },
    },
  },
);
