import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { baliza, scratch, startBaliza } from "../support/cli.ts";
import { LINE, queryStore, runCsv } from "../support/store.ts";

test("ingest takes folders, passes over reference files, and reports a bad file without stopping", () => {
  const cwd = scratch({
    "in/line.json": LINE,
    "in/a.csv": runCsv({ vehicle: "A", speed: 170 }),
    "in/deep/b.csv": runCsv({ vehicle: "B" }),
    "in/.DS_Store": "x",
    "in/bad.csv": "nothing,useful\n1,2\n",
  });
  const args = ["ingest", "in", "--store", "in/store", "--line", "in/line.json"];
  const first = baliza(args, { cwd });
  expect(first.status).toBe(2);
  expect(first.stderr).toMatch(/bad\.csv/);
  expect(first.stdout).toMatch(/Stored 2 runs.*1 compliant, 1 with violations.*1 file could not be read/s);
  expect(baliza(args, { cwd }).stdout).toMatch(/Stored 0 runs.*2 files were already stored/s);
});

test("reference data is loaded once, and found by line and train", async () => {
  const cwd = scratch({
    "900.json": LINE,
    "901.json": { ...LINE, id: "901" },
    "slow.json": { number: "7", type: 90 },
    "ltv.csv": "id,line,pk_from,pk_to,speed\nL-1,901,11,11.5,80\n",
    "runs/a.csv": runCsv({ line: 900, train: 7 }),
    "runs/b.csv": runCsv({ line: 901, train: 8 }),
    "runs/c.csv": runCsv({ line: 900, train: 9 }),
  });
  expect(baliza(["ingest", "runs", "--store", "s"], { cwd }).stderr).toMatch(/knows no line/);
  const files = ["--line", "900.json", "--line", "901.json", "--train", "slow.json", "--ltv", "ltv.csv"];
  expect(baliza(["load", "--store", "s", ...files], { cwd }).stdout).toMatch(
    /2 lines \(900, 901\), 1 train document, 1 LTV/,
  );
  expect(baliza(["ingest", "runs", "--store", "s"], { cwd }).status).toBe(0);
  expect(
    await queryStore(join(cwd, "s"), "SELECT train, cause FROM findings WHERE rule = 'overspeed' ORDER BY 1"),
  ).toEqual([
    { train: "7", cause: "train" },
    { train: "8", cause: "ltv" },
  ]);
});

test("two commands on one store take turns", async () => {
  const cwd = scratch({ "line.json": LINE, "a.csv": runCsv({ vehicle: "A" }), "b.csv": runCsv({ vehicle: "B" }) });
  const both = ["a.csv", "b.csv"].map((file) =>
    startBaliza(["ingest", file, "--store", "s", "--line", "line.json"], { cwd }),
  );
  expect(await Promise.all(both.map(({ exited }) => exited))).toEqual([0, 0]);
  expect(await queryStore(join(cwd, "s"), "SELECT count(*) AS n FROM runs")).toEqual([{ n: 2 }]);
});

test("a kill at any moment leaves each run whole or absent, and the same command finishes the work", async () => {
  const FILES = 60;
  const template = runCsv({ seconds: 4999, vehicle: "V?", speed: (second) => (second % 1000 < 10 ? 165 : 158) });
  const files = Array.from({ length: FILES }, (_, i) => [`runs/${i}.csv`, template.replaceAll("?", i)]);
  const cwd = scratch({ "line.json": LINE, ...Object.fromEntries(files) });
  const argsFor = (store) => ["ingest", "runs", "--store", store, "--line", "line.json"];
  const shapes = (store) =>
    queryStore(
      join(cwd, store),
      `SELECT samples, held, found, count(*) AS runs FROM (
         SELECT r.samples, (SELECT count(*) FROM samples WHERE run_id = r.id) AS held,
           (SELECT count(*) FROM findings WHERE run_id = r.id) AS found FROM runs r) GROUP BY ALL`,
    );
  const whole = { samples: 5000, held: 5000, found: 5 };

  // The kills are spread over the time that an undisturbed ingest takes here.
  const begun = performance.now();
  expect(baliza(argsFor("undisturbed"), { cwd }).status).toBe(0);
  const takesMs = performance.now() - begun;
  for (const percent of fc.sample(fc.integer({ min: 25, max: 95 }), { seed: 3, numRuns: 6 }).sort()) {
    const { child, exited } = startBaliza(argsFor("killed"), { cwd });
    await sleep((takesMs * percent) / 100);
    child.kill("SIGKILL");
    await exited;
    if (!existsSync(join(cwd, "killed", "baliza.duckdb"))) continue;
    for (const shape of await shapes("killed")) expect(shape).toMatchObject(whole);
  }
  expect(baliza(argsFor("killed"), { cwd }).status).toBe(0);
  expect(await shapes("killed")).toEqual([{ ...whole, runs: FILES }]);
});
