import { DIGITAL, testRule } from "../tester.ts";

testRule(
  "asfa-control-speed",
  { rulebook: "rcf", run: { asfa_vc: 80, asfa_if: 83 } },
  {
    valid: {
      "just under the curve": { run: { speed: 79.9 } },
      "on it": { run: { speed: 80 } },
      "with no curve": { run: { asfa_vc: 0, asfa_if: 0 } },
    },
    invalid: {
      "just over it": { run: { speed: 80.1 }, finds: { kind: "advisory", limit: 80 } },
      "on the intervention curve": { run: { speed: 83 }, finds: { kind: "advisory" } },
      "just over that": { run: { speed: 83.1 }, finds: { observed: 83.1 } },
    },
    lacks: {
      "no curve recorded": { run: { asfa_vc: undefined }, asks: /asfa_mode/ },
    },
  },
);

const twice = (balise) => ({ 10: balise, 11: "acknowledge", 20: balise, 21: "acknowledge" });
const holding = (speed, event, more = {}) => ({ run: { speed, event, ...more } });
const slowingTo = (kmh) => ({ 0: 118, 12: 118, 40: kmh, 120: kmh });

testRule(
  "asfa-control-speed",
  { rulebook: "rcf", run: DIGITAL, train: { type: 160 } },
  {
    valid: {
      "worked out: slowing for a warning": holding(slowingTo(75), twice("L1")),
      "worked out: the next balise is clear": holding(118, { ...twice("L1"), 28: "L3" }),
      "worked out: 95 in mode AV": holding(95, twice("L1"), { asfa_mode: "AV" }),
      "worked out: 95 after aumento": holding(95, { ...twice("L6"), 12: "speed_increase" }),
      "worked out: 90 past a signal at stop, after aumento": holding(
        { 0: 10, 12: 10, 40: 90, 120: 90 },
        { 8: "override", 10: "L8", 12: "speed_increase" },
      ),
      "worked out: a restriction that the driver ends": holding(
        { 0: 70, 12: 70, 30: 45, 50: 45, 90: 120, 120: 120 },
        { 10: "L11", 10.2: "L10", 11: "acknowledge", 50: "acknowledge" },
      ),
      "worked out: 75 after slowing to 30 for a crossing": holding(
        { 0: 100, 12: 100, 45: 28, 80: 75, 120: 75 },
        { 10: "L9", 11: "acknowledge" },
      ),
      "worked out: a balise may have been lost in a gap": holding(118, twice("L1"), {
        seconds: 200,
        keep: (second) => second < 25 || second > 100,
      }),
      "analogue ASFA has no curves": holding(118, twice("L1"), {
        asfa_mode: undefined,
        asfa_type: undefined,
        asfa_selector: 1,
      }),
    },
    invalid: {
      "worked out: not slowing for a warning": {
        ...holding(118, twice("L1")),
        finds: { limit: 80, observed: 118, details: { control: "warning" } },
      },
      "worked out: a slow train has 60": { ...holding(78, twice("L1"), { asfa_type: 100 }), finds: { limit: 60 } },
      "worked out: mode AV has 100": { ...holding(150, twice("L1"), { asfa_mode: "AV" }), finds: { limit: 100 } },
      "worked out: mode AV has 120 for a caution": {
        ...holding(150, twice("L6"), { asfa_mode: "AV" }),
        finds: { limit: 120 },
      },
      "worked out: above only the slope of the curve": {
        ...holding({ 0: 150, 30: 150, 52: 70, 120: 70 }, twice("L1")),
        finds: { kind: "advisory" },
      },
      "worked out: borne out by ASFA's brake": {
        ...holding({ 0: 150, 28: 150, 70: 0, 120: 0 }, twice("L1"), { brake: { 0: "released", 28: "emergency" } }),
        finds: { observed: 150 },
      },
      "worked out: aumento may have been pressed, unlogged": {
        ...holding(95, { 10: "L6", 20: "L6" }, { traits: {} }),
        finds: { kind: "advisory" },
      },
      "worked out: a second warning": {
        ...holding(75, { ...twice("L1"), 80: "L1", 81: "acknowledge", 93: "L1", 94: "acknowledge" }),
        finds: { limit: 60, second: 80 },
      },
      "worked out: past a signal at stop": {
        ...holding({ 0: 10, 12: 10, 40: 60, 120: 60 }, { 8: "override", 10: "L8" }),
        finds: { limit: 40 },
      },
      "worked out: not slowing after a previa": { ...holding(45, { 10: "L7", 50: "L3" }), finds: { limit: 30 } },
      "worked out: an unprotected crossing": { ...holding(60, { 10: "L9", 11: "acknowledge" }), finds: { limit: 30 } },
    },
    lacks: {
      "neither a curve nor balises": { asks: /balises/ },
    },
  },
);
