import { expect, onTestFinished, test } from "vitest";
import { runSchedules } from "../../analytics/schedules/service.ts";
import { MIGRATIONS } from "../../store/migrations.ts";
import { openStore } from "../../store/open.ts";
import { addReview } from "../../store/reviews.ts";
import { releasedStore } from "../support/archive.ts";
import { baliza } from "../support/cli.ts";

// Each archive is a store as its release wrote it, and is never made again. It holds the simulated example run,
// rechecked with a corrected LTV, with a review, an issued report, an account and a hold. make-archive.ts makes one.
const FORMATS = MIGRATIONS.map((_, index) => index + 1);

function opened(format) {
  const store = releasedStore(`format-${format}`);
  const run = (...args) => baliza([...args, "--store", store]);
  return { run, query: (sql) => run("query", sql, "--json").json() };
}

test.each(FORMATS)("a store of format %i opens whole, and takes more", (format) => {
  const { run, query } = opened(format);
  const { ok, head } = run("verify", "--json").json();
  expect(ok).toBe(true);
  expect(query(`SELECT id, "limit", observed, status FROM findings WHERE kind = 'violation'`)).toEqual([
    { id: "70afe43302de5876dbae", limit: 70, observed: 78.1, status: "confirmed" },
  ]);
  expect(query("SELECT count(*) AS n FROM samples JOIN runs ON id = run_id")).toEqual([{ n: 531 }]);
  expect(run("account", "list").stdout).toMatch(/example.*admin/);
  expect(run("hold", "list").stdout).toMatch(/in force/);
  expect(run("schedule", "list").stdout).toMatch(/monthly-2024-03-01-r1/);

  expect(run("recheck", "--reread", "--apply", "--json").json()).toMatchObject({ reread: 1, unread: [] });
  expect(query("SELECT status FROM findings WHERE kind = 'violation'")).toEqual([{ status: "confirmed" }]);
  expect(run("verify", "--head", head).status).toBe(0);
});

test.each(FORMATS.slice(1))("a store of format %i keeps its action, its case and its profile", (format) => {
  const { run, query } = opened(format);
  expect(query("SELECT findings, owner FROM actions")).toEqual([
    { findings: ["70afe43302de5876dbae"], owner: "example" },
  ]);
  expect(query("SELECT kind FROM custody_log WHERE kind = 'case'")).toHaveLength(1);
  expect(run("profile", "list", "--json").json()).toMatchObject([
    { name: "example", signatures: [expect.any(String)] },
  ]);
});

test.each(FORMATS)("a report that format %i issued is not revised by a later release alone", async (format) => {
  const store = await openStore(releasedStore(`format-${format}`));
  onTestFinished(() => store.close());
  const issuedAt = async (time) => (await runSchedules(store, { now: new Date(time), asked: true })).issued;
  expect(await issuedAt("2024-04-03")).toEqual([]);
  await addReview(store, "70afe43302de5876dbae", "test", { decision: "dismissed", reason: "A test run." });
  expect(await issuedAt("2024-04-04")).toMatchObject([{ id: "monthly-2024-03-01-r2" }]);
});
