import axe from "axe-core";
import { type Browser, chromium } from "playwright-core";
import { afterAll, afterEach, expect } from "vitest";
// The built server, because only it has the bundled pages beside it.
import { listen } from "../../../dist/dashboards/server/listen.js";
import { createLog } from "../../../model/log.ts";
import { chromiumPath } from "../../support/chromium.ts";
import { faultsIn } from "../spanish.ts";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
export const TABLET = { width: 820, height: 1100 };

let browser: Browser | undefined;
const [servers, contexts, faults] = [[], [], []];

afterEach(async () => {
  const seen = faults.splice(0);
  await Promise.all(contexts.splice(0).map((context) => context.close()));
  faults.length = 0;
  expect(seen, "console errors, dialogs and outside requests").toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  await Promise.all(servers.splice(0).map((server) => server.close(0)));
});

/** Serves a store until the test file ends, and gives its address. */
export async function serve(store) {
  const site = { store, log: createLog({ write() {} }), version: "0", host: "127.0.0.1", maxUploadBytes: 2 ** 20 };
  servers.push(await listen(site, 0));
  return servers.at(-1).url;
}

/** A page whose console errors and outside requests fail the test. `refusals` are the HTTP statuses it expects. */
export async function open(url, { refusals = [], ...options } = {}) {
  browser ??= await chromium.launch({ executablePath: chromiumPath(), args: QUIET });
  // The browser's zone is not the line's, so a time shown in the wrong one is noticed.
  const usual = { viewport: { width: 1366, height: 800 }, locale: "en-GB", timezoneId: "Asia/Tokyo" };
  const context = await browser.newContext({ ...usual, ...options });
  contexts.push(context);
  const page = await context.newPage();
  const own = url.startsWith("file:") ? url.split("?")[0] : new URL(url).origin;
  page.on(
    "request",
    (request) => request.url().startsWith(own) || /^(data|blob):/.test(request.url()) || faults.push(request.url()),
  );
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("console", (message) => {
    const expected = refusals.some((status) => message.text().includes(`status of ${status}`));
    if (message.type() === "error" && !expected) faults.push(message.text());
  });
  await page.goto(url);
  await settled(page);
  return page;
}

/** Waits until the page has loaded and drawn its charts. */
export async function settled(page) {
  await page.locator("body:not(.busy) main").waitFor();
  await page
    .locator(".loading, [aria-busy=true], .chart:empty, .stage:not(:has(svg))")
    .first()
    .waitFor({ state: "detached" });
}

export async function follow(page, name) {
  await page.getByRole("link", { name, exact: true }).first().click();
  await settled(page);
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

export const sees = (page, text) => page.getByText(text).filter({ visible: true }).first().waitFor();

export const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** No serious accessibility fault, nothing wider than the window, and no slip of formatting. */
export async function expectSound(page) {
  await settled(page);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    page.url(),
  ).toEqual([]);
  expect(await page.evaluate("document.documentElement.scrollWidth - innerWidth"), page.url()).toBe(0);
  expect(await page.locator("main").innerText(), page.url()).not.toMatch(/\bundefined\b|\bNaN\b|\[object/);
}

/** Does something that starts a download, and gives the file's bytes. */
export async function downloaded(page, start) {
  const [download] = await Promise.all([page.waitForEvent("download"), start()]);
  return Buffer.concat(await (await download.createReadStream()).toArray());
}

/** All that a page says, folded or not, and aloud too. What it marks as a user's own words, or as another language, is left out. */
export function textsOf(page) {
  return page.evaluate(() => {
    const ours = (element) =>
      element.closest("[lang]").lang === "es" && !element.closest("[translate=no], script, style, noscript");
    const said = (element) => [
      ...[...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE).map((node) => node.data),
      ...["aria-label", "title", "placeholder"].map((name) => element.getAttribute(name) ?? ""),
    ];
    return [document.title, ...[...document.body.querySelectorAll("*")].filter(ours).flatMap(said)];
  });
}

export async function expectSpanish(page) {
  expect(await page.getAttribute("html", "lang")).toBe("es");
  expect(faultsIn(await textsOf(page)), page.url()).toEqual([]);
}

export const file = (name, content) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
