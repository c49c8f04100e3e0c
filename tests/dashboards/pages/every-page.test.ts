import { expect, test } from "vitest";
import { writeSetting } from "../../../store/core/settings.ts";
import { newStore } from "../../support/store.ts";
import { expectSound, follow, open, press, sees, serve, TABLET } from "./browser.ts";
import { HOSTILE, smallFleet } from "./small-fleet.ts";

const PATHS = [
  "/",
  "/review",
  "/actions",
  "/drivers",
  "/runs",
  "/lines",
  "/live",
  "/investigate",
  "/cases",
  "/questions",
  "/sql",
  "/reports",
  "/upload",
  "/ltvs",
  "/trains",
  "/network",
  "/lists",
  "/recorders",
  "/settings",
  "/accounts",
  "/schedules",
  "/guide",
];
const COULD_NOT_SHOW = /could not be shown|No se ha podido|Not found|No encontrado/;

const { store } = await smallFleet();
await store.write("test", (tx) => writeSetting(tx, "simulated", true));
const [finding] = await store.rows("FROM findings WHERE train = $train AND kind = 'violation'", { train: HOSTILE });
const full = await serve(store);

async function visitAll(url, paths, options) {
  const page = await open(url, options);
  for (const path of paths) {
    await page.goto(url + path);
    await expectSound(page);
    expect(await page.title(), path).not.toMatch(COULD_NOT_SHOW);
    expect(await page.locator("main :is(script, img)").count(), path).toBe(0);
  }
  return page;
}

test.each([
  ["English on a laptop", {}, "Simulated data"],
  ["Spanish on a tablet", { locale: "es-ES", viewport: TABLET }, "Datos simulados"],
])("every page is sound in %s", async (_, options, banner) => {
  const page = await visitAll(
    full,
    [...PATHS, `/runs/${finding.run_id}`, `/findings/${finding.id}`, `/investigate?run=${finding.run_id}`],
    options,
  );
  await sees(page, banner);
});

test("every page is sound with an empty store, which is not called simulated", async () => {
  const page = await visitAll(await serve(await newStore({})), PATHS, { viewport: TABLET });
  await follow(page, "Fleet");
  await sees(page, "No runs are stored yet");
  expect(await page.locator(".simulated").count()).toBe(0);
});

test("the language comes from the address, and the user's choice is kept", async () => {
  const page = await open(`${full}/findings/${finding.id}?lang=es`);
  await sees(page, finding.sentence_es);
  expect(await page.getAttribute("html", "lang")).toBe("es");
  await press(page, "English");
  await sees(page, "Save and go on");
  await press(page, "Español");
  await page.goto(`${full}/review`);
  await sees(page, "Empezar a revisar");
});

test("a wrong address, a bad filter and a failing server each say what to do", async () => {
  const page = await open(`${full}/runs/0123456789abcdef0123`, { refusals: [400, 404, 503] });
  await sees(page, "There is nothing at this address");
  await page.goto(`${full}/review?from=yesterday`);
  await expectSound(page);
  await follow(page, "Clear the filters");
  await sees(page, "1–2 of 2");

  await page.route("**/api/fleet*", (route) => route.fulfill({ status: 503 }), { times: 1 });
  await follow(page, "Fleet");
  await press(page, "Try again");
  await sees(page, "Hot spots");
});

test("print keeps the evidence and the banner, and drops the controls", async () => {
  const page = await open(`${full}/findings/${finding.id}`, { viewport: TABLET });
  await page.emulateMedia({ media: "print" });
  await sees(page, "Simulated data");
  await sees(page, "Recorded rows");
  expect(await page.getByRole("img", { name: "Speed and limit" }).isVisible()).toBe(true);
  expect(await page.getByRole("button").count()).toBe(0);
});
