import { strFromU8, unzipSync } from "fflate";
import readExcelFile from "read-excel-file/node";
import { beforeAll, describe, expect, test } from "vitest";
import { renderReport } from "../../../analytics/reports/render.ts";
import { buildReport } from "../../../analytics/reports/report.ts";
import { STATUSES } from "../../../analytics/reports/shape.ts";
import { simulateFleet } from "../../../fixtures/fleet.ts";
import { periodBefore, periodStart } from "../../../model/calendar.ts";
import { lineSchema } from "../../../model/line.ts";
import { addReview } from "../../../store/reviews.ts";
import { pdfText } from "../../support/pdf.ts";
import { ingestTexts, LINE, newStore, runCsv } from "../../support/store.ts";

const MARCH = { from: "2024-03-01", to: "2024-03-31" };
const sheetsOf = async (bytes) =>
  Object.fromEntries((await readExcelFile(Buffer.from(bytes))).map((it) => [it.sheet, it.data]));
const csvRows = (bytes) =>
  Buffer.from(bytes)
    .toString()
    .split("\r\n")
    .map((line) => line.split(","));

describe("a simulated month", () => {
  // The fleet runs from February into April, so the month has edges to get wrong.
  const { runs, ...library } = simulateFleet({ seed: 11, runs: 90, from: "2024-02-24", days: 44, faultShare: 0.5 });
  const inMarch = (time) =>
    Date.parse(time) >= Date.parse("2024-03-01T00:00+01:00") && Date.parse(time) < Date.parse("2024-04-01T00:00+02:00");
  const truths = runs.map(({ truth }) => truth);
  const month = truths.filter(({ start }) => inMarch(start));
  const CODE_OF = {
    overspeed: "2.2.1.1",
    "asfa-control-speed": "2.2.1.1",
    "asfa-slowdown": "2.2.1.1",
    "asfa-stop-approach": "2.2.1.1",
    "pass-procedure": "2.2.1.2",
    reversing: "2.2.1.2",
    "movement-authority": "2.2.1.2",
    "shunting-limit": "2.2.1.2",
    "block-occupancy": "2.2.1.3",
    "signal-passed-at-danger": "2.1",
  };
  const faults = truths
    .flatMap(({ faults, vehicle }) => faults.map((fault) => ({ ...fault, vehicle })))
    .map((fault, index) => ({ ...fault, code: CODE_OF[fault.rule] ?? "2.2.1.4", status: STATUSES[index % 4] }));
  const truth = {
    runs: month.length,
    assessed: month.filter(({ gap }) => !gap).length,
    km: month.reduce((sum, { km }) => sum + km, 0),
    counts: (code = "") =>
      STATUSES.map(
        (status) => faults.filter((it) => inMarch(it.time) && it.code.startsWith(code) && it.status === status).length,
      ),
  };
  const CODES = ["2.1.4", "2.1.5", "2.2.1.1", "2.2.1.2", "2.2.1.3", "2.2.1.4", "2.2.2"];
  const files = {};

  beforeAll(async () => {
    const store = await newStore(library);
    await ingestTexts(
      store,
      runs.map((run) => run.csv()),
      { choices: { orders: true } },
    );
    for (const { rule, vehicle, time, status } of faults.filter((it) => it.status !== "unreviewed")) {
      const [{ id }] = await store.rows(
        `SELECT id FROM findings WHERE kind = 'violation' AND rule = $rule AND vehicle = $vehicle
         ORDER BY abs(epoch(start - $time::TIMESTAMP)) LIMIT 1`,
        { rule, vehicle, time },
      );
      await addReview(store, id, "test", { decision: status, reason: "Simulated" });
    }
    const report = await buildReport(store, { ...MARCH, operator: "Trenes del Norte" });
    for (const format of ["pdf", "xlsx", "csv", "json"]) files[format] = await renderReport(report, format);
  });

  const figuresIn = {
    json(bytes) {
      const { totals, codes } = JSON.parse(Buffer.from(bytes).toString());
      const row = (code, field) => STATUSES.map((status) => codes.find((it) => it.code === code)[field][status]);
      const [counts, rates] = ["violations", "per_million_train_km"].map((field) =>
        CODES.map((code) => row(code, field)),
      );
      return { runs: totals.runs, share: totals.share_of_runs_assessed, km: totals.train_km, counts, rates };
    },
    csv(bytes) {
      const value = (...key) => Number(csvRows(bytes).find((row) => key.every((part, i) => row[i] === part))[4]);
      const total = (column) => value("totals", "2024-03-01/2024-03-31", column);
      const [counts, rates] = ["", "_per_million_train_km"].map((ending) =>
        CODES.map((code) => STATUSES.map((status) => value("codes", code, status + ending))),
      );
      return { runs: total("runs"), share: total("share_of_runs_assessed"), km: total("train_km"), counts, rates };
    },
    async xlsx(bytes) {
      const { "Traffic and violations": totals, "Violations by code": codes } = await sheetsOf(bytes);
      const total = (title) => totals[1][totals[0].indexOf(title)];
      const [counts, rates] = [2, 6].map((at) =>
        CODES.map((code) => codes.find((row) => row[0] === code).slice(at, at + 4)),
      );
      return { runs: total("Runs"), share: total("Share of runs assessed"), km: total("Train-km"), counts, rates };
    },
    async pdf(bytes) {
      const text = await pdfText(bytes);
      const lines = text.split(/[\n\f]/).map((line) => line.trim());
      const numbers = (line = "– – – –") => line.split(/\s+/).map((word) => Number(word.replace(/[,–]/g, "")));
      const [km, count] = numbers(/([\d,]+)\nTrain-km\n(\d+)\nRuns/.exec(text).slice(1).join(" "));
      const [counts, rates] = [0, 1].map((table) =>
        CODES.map((code) => numbers(lines.filter((line) => line.startsWith(`${code} `))[table]).slice(-4)),
      );
      return { runs: count, share: /on\s(\d+)\sof\s\d+\sruns/.exec(text)[1] / count, km, counts, rates };
    },
  };

  test.each(Object.keys(figuresIn))("has the simulator's own figures as %s", async (format) => {
    const found = await figuresIn[format](files[format]);
    expect(Math.min(...truth.counts())).toBeGreaterThan(2);
    expect(found.runs).toBe(truth.runs);
    expect(found.share).toBeCloseTo(truth.assessed / truth.runs, 3);
    // The recorder gives each position to the metre, and the PDF whole kilometres.
    expect(Math.abs(found.km - truth.km)).toBeLessThan(format === "pdf" ? 0.7 : 0.2);
    const [beyond, short, ...others] = found.counts;
    expect(beyond.map((count, i) => count + short[i])).toEqual(truth.counts("2.1"));
    expect(others).toEqual(CODES.slice(2).map((code) => truth.counts(code)));
    for (const [i, rate] of found.rates.flat().entries()) {
      expect(Math.abs(rate - (found.counts.flat()[i] / truth.km) * 1e6)).toBeLessThanOrEqual(rate * 1e-4);
    }
  });

  test("opens with one page that can be signed, and gives speed one figure", async () => {
    const pages = (await pdfText(files.pdf)).split("\f");
    expect(pages[0]).toMatch(/Trenes del Norte.*What changed.*Critical.*Approved by/s);
    expect(pages[1]).toMatch(/^Traffic and violations/);
    const { rules, totals, limits_missing } = JSON.parse(`${files.json}`);
    const overspeed = rules.find(({ rule }) => rule === "overspeed");
    expect(overspeed.runs_unchecked).toBe(totals.runs - totals.runs_assessed);
    expect(overspeed.runs_not_assessed).toBeGreaterThanOrEqual(Math.max(...limits_missing.map(({ runs }) => runs)));
  });

  test("says what it is, and names no driver", async () => {
    const texts = [
      await pdfText(files.pdf),
      JSON.stringify(await sheetsOf(files.xlsx)),
      `${files.csv}`,
      `${files.json}`,
    ];
    for (const text of texts) {
      expect(text.replace(/\s+/g, " ")).toMatch(/feeds the annual safety report.*not an official form.*P-[0-9A-F]{10}/);
      expect(truths.filter(({ driver }) => text.includes(driver))).toEqual([]);
    }
  });
});

test("users' text stays text in the PDF, the workbook and the CSV", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv({ speed: 190, train: "=1+1", vehicle: "#x*[<b>$" })]);
  const report = await buildReport(store, { ...MARCH, language: "es" });
  expect(await pdfText(await renderReport(report, "pdf"))).toMatch(/Casos graves.*=1\+1.*#x\*\[<b>\$/s);
  const workbook = await renderReport(report, "xlsx");
  expect((await sheetsOf(workbook))["Casos graves"][1]).toContain("=1+1");
  expect(
    Object.values(unzipSync(workbook))
      .map((part) => strFromU8(part))
      .join(),
  ).not.toMatch(/<f[ >]/);
  expect(`${await renderReport(report, "csv")}`).toContain("train,Tren,'=1+1");
});

test("a period with no runs has no rates, and still makes every format", async () => {
  const report = await buildReport(await newStore(), MARCH);
  expect(report.totals).toMatchObject({
    runs: 0,
    share_of_runs_assessed: null,
    per_million_train_km: { confirmed: null },
  });
  expect(await pdfText(await renderReport(report, "pdf"))).toContain("None in this period.");
  expect((await sheetsOf(await renderReport(report, "xlsx")))["Serious cases"]).toEqual([["None in this period."]]);
});

test("days are those of the report's zone", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv({ start: "2024-03-31T22:30:00Z" })]);
  expect((await buildReport(store, MARCH)).totals.runs).toBe(0);
  expect((await buildReport(store, { ...MARCH, timezone: "UTC" })).totals.runs).toBe(1);
});

test("a reversed period and an unknown line are refused", async () => {
  const store = await newStore();
  await expect(buildReport(store, { from: MARCH.to, to: MARCH.from })).rejects.toThrow(/Swap/);
  await expect(buildReport(store, { ...MARCH, line: "999" })).rejects.toThrow(/no line 999/);
});

test("periods follow the calendar", () => {
  expect(["week", "month", "quarter", "year"].map((unit) => periodStart(unit, "2024-03-10", -1))).toEqual([
    "2024-02-26",
    "2024-02-01",
    "2023-10-01",
    "2023-01-01",
  ]);
  expect(periodBefore("2024-03-01", "2024-03-31")).toEqual({ from: "2024-02-01", to: "2024-02-29" });
  expect(periodBefore("2024-03-11", "2024-03-17")).toEqual({ from: "2024-03-04", to: "2024-03-10" });
});

test("coupled units count once, and it warns of runs that overlap without being known as coupled", async () => {
  const store = await newStore();
  const unit = (vehicle, start, pk = 10) => runCsv({ train: "2100", vehicle, seconds: 360, start, pk });
  await ingestTexts(store, [unit("A", "2024-03-12T10:00:00Z"), unit("B", "2024-03-12T10:02:00Z", 200)]);
  const apart = await buildReport(store, MARCH);
  expect(apart.notice).toContain("some runs (1) share their time with another of the same train");
  expect(apart.totals).toMatchObject({ runs: 2, train_km: 20 });

  const [{ id: leading_run_id }, { id: run_id }] = await store.rows("SELECT id FROM runs ORDER BY vehicle");
  await store.write("test", (tx) => tx.insert("trailing_runs", [{ run_id, leading_run_id }]));
  const coupled = await buildReport(store, MARCH);
  expect(coupled.notice).not.toContain("Caution");
  expect([coupled.totals, ...coupled.lines]).toMatchObject(Array(2).fill({ runs: 2, train_km: 10 }));
});

test("each line counts its own kilometres and findings, and a run over two lines counts once", async () => {
  const store = await newStore({
    lines: ["900", "901"].map((id) => lineSchema.parse({ ...LINE, id, name: `Name ${id}` })),
  });
  await ingestTexts(store, [runCsv({ line: "900", speed: 180, seconds: 200 })]);
  await store.write("test", (tx) =>
    tx.run(`UPDATE run_lines SET distance_km = 4, assessed_km = 4; UPDATE finding_records SET line = '901';
      INSERT INTO run_lines SELECT * REPLACE ('901' AS line, 6 AS distance_km, 6 AS assessed_km) FROM run_lines`),
  );
  expect(await buildReport(store, MARCH)).toMatchObject({
    totals: { runs: 1, train_km: 10 },
    lines: [
      { name: "Name 900", runs: 1, train_km: 4, violations: { unreviewed: 0 } },
      { name: "Name 901", runs: 1, train_km: 6, violations: { unreviewed: 1 } },
    ],
  });
  expect((await buildReport(store, { ...MARCH, line: "901" })).totals).toMatchObject({ runs: 1, train_km: 6 });
});
