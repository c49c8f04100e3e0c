import { expect, test } from "vitest";
import { addAccount } from "../../../store/access/accounts.ts";
import { PASSWORD } from "../../support/server.ts";
import { downloaded, eventually, expectSound, follow, open, press, sees, serve, settled } from "./browser.ts";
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
