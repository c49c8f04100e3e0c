import { testRule } from "../tester.ts";

const gaining = (kmh) => ({ 0: 50, 20: 50, 40: 50 + kmh, 120: 50 + kmh });
const warned = { 10: "L1", 100: "L7" };

testRule(
  "acceleration-after-warning",
  { rulebook: "rcf", run: { speed: gaining(20), event: warned } },
  {
    valid: {
      "gaining 9 km/h": { run: { speed: gaining(9) } },
      "the next signal is found clear": { run: { event: { 10: "L1", 100: "L3" } } },
      "drawing up at 35": { run: { speed: { 0: 0, 20: 0, 40: 35, 120: 35 } } },
      "running downhill with no power": { run: { traction: 0 } },
      "after an advance warning": { run: { aspect: { 10: "preanuncio" } } },
    },
    invalid: {
      "gaining 10 km/h": {
        run: { speed: gaining(10) },
        finds: { kind: "advisory", observed: 60, details: { from_kmh: 50 } },
      },
      "under power, with a preset speed": {
        run: { traction: 4, preset_speed: 120 },
        finds: { kind: "advisory", details: { preset_kmh: 120 } },
      },
      "by the aspect alone": {
        run: { event: undefined, aspect: { 10: "anuncio_parada" } },
        finds: { kind: "advisory" },
      },
    },
    lacks: {
      "no signals": { run: { event: undefined }, asks: /balises/ },
    },
  },
);
