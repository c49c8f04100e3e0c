import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { MIGRATIONS } from "../../store/migrations.ts";
import { baliza, scratch } from "../support/cli.ts";

// Each archive is a store as its release wrote it, and is never made again. It holds the simulated
// example run, rechecked with a corrected LTV, with a review, an issued report, an account and a hold.
test.each(MIGRATIONS.map((_, index) => index + 1))("a store of format %i opens whole, and takes more", (format) => {
  const store = scratch(unzipSync(readFileSync(new URL(`format-${format}.zip`, import.meta.url))));
  const run = (...args) => baliza([...args, "--store", store]);
  const query = (sql) => run("query", sql, "--json").json();

  expect(run("verify").stdout).toMatch(/intact/);
  expect(query(`SELECT id, "limit", observed, status FROM findings WHERE kind = 'violation'`)).toEqual([
    { id: "70afe43302de5876dbae", limit: 70, observed: 78.1, status: "confirmed" },
  ]);
  expect(query("SELECT run_id, count(*) AS n FROM samples GROUP BY 1")).toEqual([
    { run_id: "f8540d01c2c2f0066104", n: 531 },
  ]);
  expect(run("account", "list").stdout).toMatch(/example.*admin/);
  expect(run("hold", "list").stdout).toMatch(/in force/);
  expect(run("schedule", "list").stdout).toMatch(/monthly-2024-03-01-r1/);

  expect(run("recheck", "--apply").status).toBe(0);
  expect(query("SELECT status FROM findings WHERE kind = 'violation'")).toEqual([{ status: "confirmed" }]);
  expect(run("verify").status).toBe(0);
});
