import { DIGITAL, heldFor, order, testRule } from "../tester.ts";

const pass = { speed: heldFor(10), event: { 78: "override", 82: "L8", 85: "speed_increase" } };
const caution = (aspect_speed?) => ({
  run: {
    event: { 30: "L6", 32: "speed_increase" },
    aspect: { 30: "anuncio_precaucion" },
    aspect_speed: { 30: aspect_speed },
  },
});
const permissive = { line: { signals: [{ id: "106", pk: 10.6, permissive: true }] } };

testRule(
  "asfa-speed-increase",
  { rulebook: "rcf", run: DIGITAL },
  {
    valid: {
      "a screen of 100": caution(100),
      "an order that allows more": { run: pass, orders: [order("pass_signal", 0, { speed: 100 })] },
      "pressed too late to act": {
        ...permissive,
        run: { ...pass, event: { 78: "override", 82: "L8", 95: "speed_increase" } },
      },
    },
    invalid: {
      "past a permissive signal": { ...permissive, run: pass, finds: { cause: "on-sight" } },
      "past another, by order": { run: pass, orders: [order("pass_signal")], finds: { kind: "advisory" } },
      "a caution with no screen": { ...caution(), finds: { cause: "above-signal", limit: 30, observed: 100 } },
      "a screen of 90": { ...caution(90), finds: { kind: "advisory" } },
    },
    lacks: {
      "the buttons are not logged": { run: { traits: {}, event: { 30: "L6" } }, asks: /not known to log/ },
    },
  },
);
