/** Reviewing findings, and the driver manager's and the director's jobs from start to end. */
import { expect, test } from "vitest";
import { verifyStore } from "../../../pipeline/custody/verify.ts";
import { addAccount } from "../../../store/access/accounts.ts";
import { openAction } from "../../../store/actions.ts";
import { writeSetting } from "../../../store/core/settings.ts";
import { depot, HASTY, turn } from "../../analytics/drivers/depot.ts";
import { pdfText } from "../../support/pdf.ts";
import { PASSWORD } from "../../support/server.ts";
import { ingestTexts } from "../../support/store.ts";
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
  TABLET,
} from "./browser.ts";
import { HOSTILE, smallFleet } from "./small-fleet.ts";

const figure = (page, label) =>
  page.locator(".tile", { has: page.getByText(label, { exact: true }) }).locator(".figure");

test("from the fleet to a finding, to its decision, and on to the next by keyboard", async () => {
  const { store } = await smallFleet();
  const page = await open(await serve(store));
  expect(await figure(page, "Violations").innerText()).toMatch(/^2\b/);
  await figure(page, "Waiting for review").getByRole("link").click();
  await follow(page, "Start reviewing");

  // The worse one comes first, with its evidence, in the line's time.
  await sees(page, `Train ${HOSTILE} · 12 Mar 2024, 11:01:06`);
  await page.locator("tr.chosen").waitFor();
  expect((await page.locator("tr.chosen td").allInnerTexts()).slice(3, 6)).toEqual(["110", "80", "evidence"]);
  await expectSound(page);
  await page.getByRole("radio", { name: /^Confirm/ }).check();
  await page.getByLabel("Reason", { exact: true }).fill("Seen in the rows <b>1</b>");
  await page.getByLabel("Driver's account").fill("Missed the board");
  await press(page, "Save and go on");

  await sees(page, "Saved as confirmed");
  await sees(page, "Train 2100");
  await page.keyboard.press("3");
  await page.keyboard.type("Sensor 2 was faulty");
  await page.keyboard.press("Control+Enter");
  await sees(page, "Nothing is waiting for review");
  expect(await store.rows("SELECT decision, reason, driver_account FROM reviews ORDER BY seq")).toEqual([
    { decision: "confirmed", reason: "Seen in the rows <b>1</b>", driver_account: "Missed the board" },
    { decision: "dismissed", reason: "Sensor 2 was faulty", driver_account: null },
  ]);

  await follow(page, "Confirmed 1");
  await follow(page, "Overspeed · LTV-7");
  await page.getByRole("radio", { name: /^Reopen/ }).check();
  await page.getByLabel("Reason", { exact: true }).fill("New evidence");
  await press(page, "Save");
  await sees(page, "Saved as unreviewed");
  expect(await page.locator("ol .prose").allInnerTexts()).toEqual([
    "New evidence",
    "Seen in the rows <b>1</b>",
    "Driver's account: Missed the board",
  ]);
  await follow(page, "Fleet");
  expect(await figure(page, "Violations").innerText()).toMatch(/^1\b/);
});

test("filters live in the address, and each figure leads to as many findings as it says", async () => {
  const url = await serve((await smallFleet()).store);
  const page = await open(url);
  await page.getByLabel("Vehicle").fill("V-01");
  await page.keyboard.press("Enter");
  await eventually(() => figure(page, "Runs").innerText()).toMatch(/^1\b/);
  expect(page.url()).toBe(`${url}/?vehicle=V-01`);
  expect(await page.evaluate("document.activeElement.name")).toBe("vehicle");

  await page.goBack();
  await settled(page);
  await sees(page, "No kilometre has more violations than chance would give");
  await page.getByText("Violations along each line").click();
  await page.locator(".card", { hasText: "Hot spots" }).locator(".leads").click();
  await sees(page, "1–2 of 2");
  const csv = await downloaded(page, () => page.getByRole("link", { name: "CSV" }).click());
  expect(String(csv).trim().split("\n")).toHaveLength(3);

  await follow(page, "Lines");
  const row = page.getByRole("table", { name: "Compliance with each LTV" }).getByRole("row").last();
  expect((await row.locator("td").allInnerTexts()).slice(3)).toEqual([
    "In force",
    "6",
    "2",
    "66.6\u00a0%",
    "110\u00a0km/h",
  ]);
  await row.getByRole("link", { name: "2", exact: true }).click();
  await sees(page, "1–2 of 2");
});

test("a shared link survives login, and a viewer sees no driver and no decision form", async () => {
  const { store } = await smallFleet();
  await addAccount(store, "test", { name: "guest", role: "viewer" }, PASSWORD);
  const [{ id }] = await store.rows("SELECT id FROM findings WHERE train = '2100' AND kind = 'violation'");
  const page = await open(`${await serve(store)}/findings/${id}`, { refusals: [401] });
  await page.getByLabel("Name").fill("guest");
  await page.getByLabel("Password").fill("not the password");
  await press(page, "Log in");
  await page.getByRole("alert").waitFor();
  await expectSound(page);

  await page.getByLabel("Password").fill(PASSWORD);
  await page.keyboard.press("Enter");
  await page.locator("tr.chosen").waitFor();
  const text = await page.locator("body").textContent();
  expect(text).toMatch(/P-[0-9A-F]{10}/);
  expect(text).not.toContain("D-017");
  expect(await page.getByRole("radio").count()).toBe(0);

  await page.context().clearCookies();
  await follow(page, "Runs");
  await sees(page, "Log in to Baliza");
  await page.getByLabel("Name").fill("guest");
  await page.getByLabel("Password").fill(PASSWORD);
  await page.keyboard.press("Enter");
  await press(page, "Log out");
  await sees(page, "Log in to Baliza");
});

async function logIn(store, name, role, path, options) {
  await addAccount(store, "test", { name, role }, PASSWORD);
  const page = await open((await serve(store)) + path, { refusals: [401], ...options });
  await page.locator("input[name=name]").fill(name);
  await page.locator("input[type=password]").fill(PASSWORD);
  await page.keyboard.press("Enter");
  await page.locator("input[type=password]").waitFor({ state: "detached" });
  await settled(page);
  return page;
}

const rowsOf = async (page, name) =>
  (await page.getByRole("table", { name, exact: true }).locator("tbody tr").allInnerTexts()).map((row) =>
    row.replace(/\s+/g, " "),
  );

test("a driver manager finds who needs attention, decides, acts, debriefs, closes and sees whether it worked", async () => {
  const store = await depot();
  const page = await logIn(store, "jefa", "reviewer", "/", { locale: "es-ES" });
  async function soundAndSpanish() {
    await expectSound(page);
    await expectSpanish(page);
  }

  await follow(page, "Maquinistas");
  await soundAndSpanish();
  expect((await rowsOf(page, "Maquinistas")).slice(0, 3)).toEqual([
    expect.stringMatching(/^M-107 Destaca Al día/),
    expect.stringMatching(/^M-109 Nunca analizado/),
    expect.stringMatching(/^M-108 Fuera de plazo 1 jun 2023/),
  ]);

  await follow(page, HASTY);
  await soundAndSpanish();
  expect((await rowsOf(page, "Frente a los demás en los mismos lugares"))[0]).toMatch(
    /reducción del límite Destaca Línea 900, PK 12,5/,
  );
  await follow(page, "Línea 900, PK 14 (9)");
  await page.getByLabel("Elegir todos los de esta página").check();
  await soundAndSpanish();
  await page.getByLabel("Decisión").selectOption("Confirmar");
  await page.getByLabel("Motivo").fill("No respeta la LTV");
  await press(page, "Decidir los elegidos (9)");
  await sees(page, "9 hallazgos, cada uno con su anotación");
  expect(
    await store.rows("SELECT count(DISTINCT finding_id) AS findings, min(reviewer) AS reviewer FROM reviews"),
  ).toEqual([{ findings: 9, reviewer: "jefa" }]);

  await follow(page, "Abrir una medida correctora");
  await soundAndSpanish();
  await page.getByLabel("Qué se va a hacer").fill("Acompañamiento en cabina <b>");
  await page.getByLabel("Causa").selectOption("1.1.5");
  await page.getByLabel("Responsable").fill("Jefatura de conducción");
  await press(page, "Abrir la medida");
  await sees(page, "Medida correctora A-1");
  await soundAndSpanish();
  const sheet = await pdfText(await downloaded(page, () => press(page, "Ficha de entrevista")));
  expect(sheet).toMatch(
    /Maquinista: M-107.*No respeta la LTV.*Acompañamiento en cabina <b>.*Responsable de conducción/s,
  );

  await page.getByLabel("Qué se hizo").fill("Dos turnos acompañado");
  await page.getByLabel("Realizada el").fill("2024-03-20");
  await press(page, "Cerrar la medida");
  await sees(page, "Cerrada");
  await sees(page, "Sin circulaciones después");

  await ingestTexts(store, [turn("2024-03-22", HASTY)]);
  await page.reload();
  await sees(page, "No se ha repetido");
  await ingestTexts(store, [turn("2024-03-25", HASTY, { after: 95 })]);
  await follow(page, "Todas las medidas");
  await follow(page, "Cerradas 1");
  await soundAndSpanish();
  expect(await rowsOf(page, "Medidas correctoras")).toEqual([expect.stringMatching(/M-107.*Cerrada Se ha repetido/)]);
  expect((await verifyStore(store)).problems).toEqual([]);
});

test("a director sees what changed and where, and takes a report to sign, with no driver's name anywhere", async () => {
  const store = await depot();
  await store.write("test", (tx) => writeSetting(tx, "operator_name", "Trenes del Norte"));
  const [{ id }] = await store.rows("FROM findings WHERE kind = 'violation'");
  await openAction(store, "test", {
    findings: [id],
    cause: "1.1.5",
    description: HASTY,
    owner: HASTY,
    due: "2024-04-01",
  });
  const page = await logIn(store, "director", "viewer", "/", { viewport: TABLET });
  async function soundAndNameless() {
    await expectSound(page);
    expect(await page.content()).not.toContain(HASTY);
  }

  await follow(page, "30 days");
  await soundAndNameless();
  await sees(page, "18 Feb 2024 – 18 Mar 2024, against 19 Jan 2024 – 17 Feb 2024");
  await sees(page, "The rate of violations rose, by more than chance explains.");
  expect(await rowsOf(page, "What changed")).toEqual([expect.stringMatching(/ 9 .* Rose beyond chance$/)]);
  expect(await rowsOf(page, "Hot spots")).toEqual([expect.stringMatching(/^14 – 15 900 Norte · Robledo 21 9 /)]);
  await follow(page, "Driver ▲ 1");
  expect(await rowsOf(page, "Where the violations are")).toEqual([expect.stringMatching(/^P-\w{10} Stands out/)]);
  await page.getByRole("link", { name: /^P-/ }).click();
  await sees(page, "Corrective actions");
  await soundAndNameless();
  expect(await page.getByRole("checkbox").count()).toBe(0);
  await page.getByRole("link", { name: "A-1" }).click();
  await sees(page, "Did it happen again?");
  await soundAndNameless();

  await follow(page, "Reports");
  await follow(page, "30 days");
  const report = await pdfText(await downloaded(page, () => press(page, "PDF")));
  const [summary, ...rest] = report.replace(/\n/g, " ").split("\f");
  expect(summary).toMatch(
    /Trenes del Norte · 18 Feb 2024 – 18 Mar 2024.*rate of violations rose.*900 PK 14 \(Robledo\).*Overdue: 1.*Approved by/,
  );
  expect(rest.join()).toMatch(/900 Norte.*Open corrective actions \(1\).*A-1/);
  expect(report).not.toContain(HASTY);
});
