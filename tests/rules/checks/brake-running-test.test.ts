import { BAS, starting, testRule } from "../tester.ts";

const tried = (second) => ({ run: { brake: { 0: "released", [second]: "service" } } });
testRule(
  "brake-running-test",
  { rulebook: "nec-1997", run: { ...BAS, speed: starting(60, 400) } },
  {
    valid: {
      "after 299 s": tried(330),
      "after 300 s": tried(331),
    },
    invalid: {
      "after 301 s": { ...tried(332), finds: { kind: "advisory", limit: 300 } },
    },
    lacks: {
      "no brake": { asks: /brake/ },
      "the recording ends first": { run: { speed: starting(60), brake: "released" }, asks: /ends/ },
    },
  },
);
