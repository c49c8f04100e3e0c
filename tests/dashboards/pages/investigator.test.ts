import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { reproduce } from "../../../analytics/dossier/reproduce.ts";
import { junctionStore } from "../../analytics/investigation/junction.ts";
import { pdfText } from "../../support/pdf.ts";
import {
  downloaded,
  eventually,
  expectSound,
  expectSpanish,
  follow,
  open,
  press,
  sees,
  serve,
  settled,
} from "./browser.ts";

const { store } = await junctionStore();
const url = await serve(store);

test("an investigator goes from a time and a place to a concluded case and its dossier", async () => {
  const page = await open(`${url}/investigate`);
  await page.getByLabel("Time, in the line's zone").fill("2024-03-12T11:01:10");
  await page.getByLabel("Line", { exact: true }).selectOption("B");
  await page.getByLabel("PK").fill("49+000");
  await press(page, "Investigate");
  await sees(page, /Train 1 was in block K1 with this one/);
  await settled(page);

  // The graph, the speed chart and the map follow one cursor.
  const [chart, graph] = [page.getByRole("application"), page.locator(".graph .stage")];
  const [chartWords, graphWords] = [page.locator(".readout").first(), page.locator(".graph .readout")];
  const ownDot = () => page.locator(".map .here").last().getAttribute("style");
  const resting = await ownDot();
  await graph.hover({ position: { x: 82 + ((await graph.boundingBox()).width - 186) / 8, y: 100 } });
  await eventually(() => chartWords.innerText()).toMatch(/^11:00:30 PK 11\+000 \(A\)/);
  expect(await ownDot()).not.toBe(resting);
  await page.mouse.move(0, 0);
  await chart.focus();
  await page.keyboard.press("End");
  await eventually(() => graphWords.innerText()).toMatch(
    /^11:04:00 2: PK 44\+000 \(B\), 120.km\/h 1: PK 31\+667 \(B\), 80.km\/h, 12,333.m away/,
  );

  await page.getByText("Lanes", { exact: true }).click();
  await page.getByLabel("Brake cylinder", { exact: true }).check();
  await page.getByRole("img", { name: "Brake cylinder" }).waitFor();
  await page.getByText("Lanes", { exact: true }).click();
  await press(page, "Measure");
  await chart.focus();
  for (const key of ["Home", "Enter", "End", "Enter"]) await page.keyboard.press(key);
  await sees(page, /Duration 240.s Distance 8,000.m Speed 120 → 120.km\/h Mean deceleration 0.m\/s²/);
  await eventually(() => page.url()).toMatch(/lanes=brake_cylinder.*&measure=\d+,\d+/);

  await page.getByText("Set the recorders' clocks").click();
  await page.getByLabel("Train 2 (s)").fill("40");
  await press(page, "Apply");
  const change = page.getByRole("row", { name: /Signal E1 changes to stop/ });
  await eventually(() => change.innerText()).toMatch(/^11:01:20\s+11:02:00/);
  await expectSound(page);

  await page.getByLabel("Title of the case").fill("Two trains in <b>K1</b>");
  await press(page, "Save as a case");
  await page.getByRole("heading", { name: "Case C-1" }).waitFor();
  await change.getByRole("button", { name: "Show" }).click();
  await page.getByLabel("Note at 11:01:20").fill("The signal went to stop 333 m ahead of the train.");
  await press(page, "Pin the note");
  await page.getByRole("table", { name: "Notes" }).waitFor();
  await page.getByLabel("What the evidence shows").fill("The signal was clear for an occupied block.");
  await press(page, "Conclude the case");
  await sees(page, "Reopen the case");
  await expectSound(page);

  const bytes = await downloaded(page, () => press(page, "Dossier"));
  const text = await pdfText(unzipSync(bytes)["dossier.pdf"]);
  expect(text).toMatch(
    /C-1, Two trains in <b>K1<\/b>.*clear for an occupied block.*A 11:01:20 11:02:00 49\+333 \(B\) 120 The signal went/s,
  );
  expect((await reproduce(bytes, "case.zip")).problems).toEqual([]);

  await press(page, "Español");
  await sees(page, "Reabrir el caso");
  await settled(page);
  await expectSpanish(page);
  await follow(page, "Casos guardados");
  expect(await page.getByRole("row", { name: /Caso C-1/ }).innerText()).toMatch(/Tren 2.*Concluido/s);
}, 240_000);
