/** The limits that follow from passing signals, and who answers for an excess. */
import { describe, expect, test } from "vitest";
import { asfaCurvesOf } from "../../rules/asfa-view.ts";
import { DIGITAL, heldFor, judged, referenceOf, runOf } from "./tester.ts";

const PERMISSIVE = { id: "106", pk: 10.6, permissive: true };

describe.each([false, true])("on falling kilometres: %s", (backwards) => {
  const judgedOn = (run, line = {}) =>
    judged({ rulebook: "rcf", orders: [], run: { asfa: "on", ...run }, line }, backwards);
  const excesses = (run, line = {}) => judgedOn(run, line).findings.filter(({ rule }) => rule === "overspeed");
  const past = (kmh, event = {}) => ({ speed: heldFor(200, kmh), event: { 268: "override", 272: "L8", ...event } });

  test("past a permissive signal the limit is 40, as far as the next signal", () => {
    const line = { signals: [PERMISSIVE, { id: "E1", pk: 11.2 }] };
    expect(excesses(past(40), line)).toEqual([]);
    const [excess] = excesses(past(70), line);
    expect(excess).toMatchObject({ kind: "violation", limit: 40, article: "RCF 2.1.2.7", limit_source: "106" });
    expect(Math.abs(excess.pk_end - (backwards ? 88.8 : 11.2))).toBeLessThan(0.03);
  });

  test("a signal that the list lacks ends it too", () => {
    const run = { ...past(40, { 290: "L3" }), speed: { ...heldFor(200, 40), 292: 40, 310: 80, 350: 80 } };
    expect(excesses(run, { signals: [PERMISSIVE, { id: "E1", pk: 15 }] })).toEqual([]);
  });

  test("the switches after that next signal have 30", () => {
    const line = { signals: [PERMISSIVE, { id: "E1", pk: 11 }], switches: [{ from: 11.1, to: 11.2 }] };
    expect(excesses(past(40), line)).toMatchObject([{ limit: 30, cause: "switches" }]);
  });

  test("so have those after a stop at a signal, unless an indicator showed more, but not after a stop at a platform", () => {
    const line = { signals: [{ id: "E1", pk: 10.6 }], switches: [{ from: 10.9, to: 11 }] };
    const run = { speed: heldFor(30, 70) };
    expect(excesses(run, line)).toMatchObject([{ kind: "advisory", limit: 30, article: "RCF 3.1.2.3" }]);
    expect(excesses(run, { ...line, stations: [{ name: "A", pk: 10.5 }] })).toEqual([]);
  });

  test("under ETCS the cab prevails over an aspect, but not in staff responsible", () => {
    const run = {
      speed: 190,
      protection: "ERTMS_L2",
      cab_limit: 250,
      aspect: { 10: "via_libre_condicional", 40: "anuncio_parada" },
    };
    expect(excesses(run)).toEqual([]);
    expect(excesses({ ...run, etcs_mode: "SR" })).toMatchObject([{ limit: 160, cause: "signal" }]);
  });

  test("a release speed takes the place of a permitted speed that falls to 0", () => {
    const creeping = { speed: 14, protection: "ERTMS_L1", cab_limit: { 0: 30, 20: 20, 30: 8, 40: 0 } };
    expect(judgedOn({ ...creeping, cab_release: 15 }).verdict).toBe("compliant");
    expect(excesses({ ...creeping, speed: 25, cab_release: 15 })).toMatchObject([{ kind: "violation", limit: 15 }]);
    expect(judgedOn(creeping)).toMatchObject({ verdict: "incomplete", findings: [] });
    expect(excesses({ ...creeping, speed: 38, cab_limit: 30 })).toMatchObject([{ kind: "violation", limit: 30 }]);
  });

  test("an excess is the equipment's under a full brake, nobody's yet under a service brake, and else the driver's", () => {
    const line = { speeds: [{ from: 0, to: 100, limit: 100 }] };
    const answers = (brake) =>
      excesses({ speed: { 0: 80, 120: 120 }, brake }, line).map(({ responsible }) => responsible);
    expect(answers({ 0: "released", 10: "service", 70: "emergency" })).toEqual(["equipment"]);
    expect(answers({ 0: "released", 10: "service" })).toEqual(["undetermined"]);
    expect(answers({ 0: "released", 80: "emergency" })).toEqual(["driver"]);
  });
});

test("the curves of ASFA Digital are worked out for each row", () => {
  const run = runOf({ ...DIGITAL, event: { 10: "L1", 11: "acknowledge", 100: "L3" } });
  const { control, intervention, controls } = asfaCurvesOf(run, referenceOf({ rulebook: "rcf" }));
  expect([5, 17, 30, 90, 100].map((row) => Math.round(control[row]))).toEqual([160, 160, 133, 80, 160]);
  expect([5, 19, 90].map((row) => intervention[row])).toEqual([165, 163, 83]);
  expect(controls.at(-1)).toMatchObject({ from: 10, to: 100, name: { es: "anuncio de parada" } });
  expect(asfaCurvesOf(runOf({ asfa_selector: 1 }), referenceOf({}))).toBeUndefined();
});

test.each(["rcf", "nec-1997"])("under %s, speed and position alone check only the rules of motion", (rulebook) => {
  expect(judged({ rulebook }).coverage).toMatchObject({
    speed_only: true,
    checked: ["overspeed", "reversing", "late-braking"],
  });
});
