import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { asOneTrain } from "../../../pipeline/fleet/coupled.ts";
import { judge } from "../../../rules/judge.ts";
import { referenceOf, runOf } from "../../rules/tester.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

const reference = referenceOf({ rulebook: "rcf", line: { speeds: [{ from: 0, to: 100, limit: 140 }] }, orders: [] });
const LEADING = { asfa: "on", reverser: "forward" };
const HAULED = { asfa: "off", reverser: "neutral" };

function checked(kmh, ...units) {
  const speed = { 0: 0, 10: 0, 70: kmh, 200: kmh, 260: 0, 270: 0 };
  const runs = units.map((unit, i) => ({ ...runOf({ speed, train: "100", ...unit }), id: `${i}`, vehicle: `V${i}` }));
  return asOneTrain(runs.map((run) => ({ run, reference, judgement: judge(run, reference) }))).map(({ judgement }) => ({
    verdict: judgement.verdict,
    findings: judgement.findings.map(({ rule, kind }) => `${rule} ${kind}`),
    counted: judgement.distance_km > 0,
  }));
}

const FAULTLESS = { verdict: "compliant", findings: [], counted: true };
const SPEEDING = { verdict: "violations", findings: ["overspeed violation"], counted: true };
const TRAILING = { ...FAULTLESS, counted: false };

test("the rear unit of a lawful double set is not accused, and its kilometres are not counted", () => {
  expect(checked(135, HAULED, LEADING)).toEqual([TRAILING, FAULTLESS]);
});

test.each([
  ["its cab is shut down", HAULED],
  ["only its ASFA is off", { asfa: "off" }],
  ["it has no train number", { ...HAULED, train: null }],
  ["it differs only by being behind", { ...LEADING, from: 9.9 }],
])("a double set's excess counts once when the rear unit's recording shows that %s", (_, rear) => {
  expect(checked(160, rear, LEADING)).toEqual([TRAILING, SPEEDING]);
});

test("a hauled unit alone neither accuses a driver nor clears the train", () => {
  expect(checked(160, HAULED)).toEqual([{ verdict: "incomplete", findings: ["overspeed advisory"], counted: true }]);
});

test("two trains at one time stay two", () => {
  expect(checked(160, LEADING, { ...LEADING, train: "102" })).toEqual([SPEEDING, SPEEDING]);
  expect(checked(160, LEADING, { ...LEADING, from: 50 })).toEqual([SPEEDING, SPEEDING]);
});

const unit = (vehicle, states) => runCsv({ train: 100, vehicle, speed: 180, ...states });

test.each([
  ["before", [unit("B", HAULED), unit("A", LEADING)]],
  ["after", [unit("A", LEADING), unit("B", HAULED)]],
  [
    "in the same file",
    [`${unit("A", LEADING).trimEnd()}\n${unit("B", { ...LEADING, ...HAULED }).replace(/.*\n/, "")}`],
  ],
  ["after, and it shows no sign of being hauled", [unit("A", LEADING), unit("B", { asfa: "off" })]],
])("in the store a train counts once, when its rear unit comes %s", async (_, texts) => {
  const store = await newStore({ lines: [lineSchema.parse({ ...LINE, rulebook: "rcf" })] });
  for (const text of texts) await ingestTexts(store, [text], { choices: { orders: true } });
  expect(await store.rows("SELECT vehicle, rule, kind FROM findings")).toEqual([
    { vehicle: "A", rule: "overspeed", kind: "violation" },
  ]);
  expect(await store.rows("SELECT vehicle, train_km FROM runs ORDER BY vehicle")).toEqual([
    { vehicle: "A", train_km: 6 },
    { vehicle: "B", train_km: 0 },
  ]);
});
