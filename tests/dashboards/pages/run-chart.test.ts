import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { addReview } from "../../../store/reviews.ts";
import { baliza, scratch } from "../../support/cli.ts";
import { ingestTexts, LINE } from "../../support/store.ts";
import { eventually, expectSound, open, press, sees, serve, settled } from "./browser.ts";
import { HOSTILE, smallFleet, trip } from "./small-fleet.ts";

const fleet = await smallFleet();
const url = await serve(fleet.store);

const asked = (page, name) => new URL(page.url()).searchParams.get(name);
const chartText = (page) => page.locator(".stage svg").first().locator("text").allTextContents();

test("a drag zooms, a click shows the rows, and the address brings both back", async () => {
  const page = await open(`${url}/runs/${fleet.runOf[2100]}`);
  expect(await chartText(page)).toEqual(
    expect.arrayContaining(["160 Line", "80 LTV", "LTV-7 · 80", "tail", "Robledo"]),
  );
  const { x, y, width } = await page.getByRole("application").boundingBox();
  await page.mouse.move(x + width * 0.25, y + 200);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.45, y + 200);
  await page.mouse.up();
  await eventually(() => asked(page, "view")).toMatch(/^11\.\d+,13\.\d+$/);

  await page.mouse.click(x + width / 2, y + 200);
  await sees(page, /Limit 80 \(LTV-7, .*Above it by 8/);
  const row = await page.locator("tr.chosen").innerText();
  const again = await open(page.url());
  expect(await again.locator("tr.chosen").innerText()).toBe(row);
  expect(await chartText(again)).toEqual(await chartText(page));
  await expectSound(again);
});

test("the keyboard alone moves the cursor, zooms and opens rows", async () => {
  const page = await open(`${url}/runs/${fleet.runOf[2100]}?x=time`);
  await page.getByRole("application").focus();
  for (const key of ["Home", "+", "+", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await sees(page, /^11:00:01 PK 10\+024 Speed 88/);
  expect(await page.locator("tr.chosen").innerText()).toContain("11:00:01");
  const start = Date.parse("2024-03-01T10:00:00Z");
  await eventually(() => asked(page, "view")).toBe(`${start},${start + 75_000}`);
  await page.keyboard.press("0");
  await eventually(() => asked(page, "view")).toBe(null);
});

test("the fleet's band and another run are laid over the chart", async () => {
  const page = await open(`${url}/runs/${fleet.runOf[2100]}`);
  await page.getByLabel("Fleet band").check();
  await sees(page, "Fleet: middle 80 % of runs");
  await page.getByLabel("Overlay another run").selectOption(fleet.runOf[3014]);
  await sees(page, "The other run");
  const again = await open(page.url());
  await sees(again, "The other run");
  await sees(again, "Fleet: middle 80 % of runs");
});

test("zooming into a long run fetches the samples that were thinned away", async () => {
  await ingestTexts(fleet.store, [trip(20, "long", (second) => 40 + (second % 40) / 20, { seconds: 20_000, pk: 20 })]);
  const [{ id }] = await fleet.store.rows("SELECT id FROM runs WHERE train = 'long'");
  const start = Date.parse("2024-03-20T11:00:00Z");
  const page = await open(`${url}/runs/${id}?x=time&view=${start},${start + 60_000}`);
  await eventually(() => page.locator(".stage svg").first().locator("circle").count()).toBeGreaterThanOrEqual(61);
});

test("a run whose only violation was dismissed is not red, on its page or in the list", async () => {
  await ingestTexts(fleet.store, [trip(21, "cleared", 170, { pk: 20 })]);
  const [{ id, run_id }] = await fleet.store.rows("FROM findings WHERE train = 'cleared' AND kind = 'violation'");
  await addReview(fleet.store, id, "test", { decision: "dismissed", reason: "A test run" });
  const page = await open(`${url}/runs/${run_id}`);
  expect(await page.locator(".heading .title").innerText()).toMatch(/Compliant\s+After review/);
  expect(await page.locator(".badge.bad").count()).toBe(0);
  await sees(page, /\d+ of \d+ rules were checked/);
  await page.goto(`${url}/runs?verdict=violations`);
  await sees(page, "1–2 of 2");
});

test("a run with hundreds of findings shows them a page at a time", async () => {
  const speed = (second) => (second % 40 < 20 ? 150 + (second % 20) : 170 - (second % 20));
  await ingestTexts(fleet.store, [trip(22, "many", speed, { pk: 20, seconds: 4800 })]);
  const [{ id }] = await fleet.store.rows("SELECT id FROM runs WHERE train = 'many'");
  const page = await open(`${url}/runs/${id}`);
  expect(await page.getByRole("table", { name: "Findings" }).locator("tbody tr").count()).toBe(50);
  await press(page, "Next");
  await sees(page, "51–100 of 120");
});

test("check --html writes one page that needs nothing else, and names no driver", async () => {
  const name = `</script>${HOSTILE}`;
  const cwd = scratch({ "line.json": LINE, "a.csv": trip(12, name, 170), "b.csv": trip(13, "3013", 100) });
  const result = baliza(["check", "a.csv", "b.csv", "--line", "line.json", "--html", "run.html", "--lang", "es"], {
    cwd,
  });
  expect(result.status).toBe(1);
  expect(readFileSync(join(cwd, "run.html"), "utf8")).not.toContain("D-017");

  const page = await open(pathToFileURL(join(cwd, "run.html")).href, { offline: true });
  expect(await page.locator("h1").innerText()).toBe(`Tren ${name}`);
  await press(page, "Ver");
  expect(await page.locator("tr.chosen").innerText()).toMatch(/170\s+160\s+evidencia/);
  await expectSound(page);
  await press(page, "English");
  await page.getByLabel("Runs (2)").selectOption("1");
  await settled(page);
  expect(await page.locator(".heading .badge").innerText()).toBe("Compliant");
});
