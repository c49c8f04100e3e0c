import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { backUp } from "../../../pipeline/custody/backup.ts";
import { writeOutputFile } from "../../../store/core/output-file.ts";
import { explainShortage } from "../../../store/core/shortage.ts";
import { openStore } from "../../../store/open.ts";
import { releasedStore } from "../../support/archive.ts";
import { BIN, baliza, scratch, startBaliza } from "../../support/cli.ts";
import { LINE, newStore, runCsv } from "../../support/store.ts";

test("a disk that fills halfway is told as such, and the file that was there stays whole", async () => {
  const folder = scratch({ "report.pdf": "earlier" });
  async function* filling() {
    yield "half of it";
    throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC", syscall: "write" });
  }
  await expect(writeOutputFile(join(folder, "report.pdf"), filling())).rejects.toMatchObject({
    problem: "the disk is full",
    sentence: { es: expect.stringMatching(/report.pdf: el disco está lleno/) },
  });
  expect([readdirSync(folder), readFileSync(join(folder, "report.pdf"), "utf8")]).toEqual([["report.pdf"], "earlier"]);
  expect(
    explainShortage(new Error('IO Error: Could not write file "baliza.duckdb.wal": No space left on device')).problem,
  ).toBe("the disk is full");
});

test("an output file keeps its permissions, and a link stays a link", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "private.csv"), "earlier", { mode: 0o600 });
  symlinkSync("private.csv", join(folder, "link.csv"));
  await writeOutputFile(join(folder, "link.csv"), "later");
  expect([
    readFileSync(join(folder, "private.csv"), "utf8"),
    statSync(join(folder, "private.csv")).mode & 0o777,
  ]).toEqual(["later", 0o600]);
  await expect(writeOutputFile(join(folder, "none", "a.csv"), "")).rejects.toThrow(/folder does not exist/);
});

// A limit on the size of files fails a real write halfway, as a full disk does, and needs no disk of its own.
test("an ingest that runs out of room says so, harms nothing, and can be run again", () => {
  const cwd = scratch({ "a.csv": runCsv({ seconds: 60_000, speed: 20, remark: "x".repeat(40) }), "line.json": LINE });
  const run = (line) => baliza(line.split(" "), { cwd });
  run("load --line line.json --store s");
  const cramped = spawnSync(
    "sh",
    ["-c", 'ulimit -f 4000; exec "$@"', "sh", process.execPath, BIN, "ingest", "a.csv", "--store", "s"],
    { cwd, encoding: "utf8" },
  );
  expect([cramped.status, cramped.stderr]).toEqual([2, expect.stringMatching(/the disk takes no file this large/)]);
  expect([readdirSync(join(cwd, "s", "tmp")), run("verify --store s").status]).toEqual([[], 0]);
  expect(run("ingest a.csv --store s").stdout).toMatch(/Stored 1 run/);
  run("compact --store s");
});

test("the partial folder of a killed backup goes when the store is next opened", async () => {
  const [store, backups] = [releasedStore("format-1"), scratch()];
  // The backup waits for ever to read this, and so is killed halfway.
  spawnSync("mkfifo", [join(store, "reports", "pipe")]);
  const { child, exited } = startBaliza(["backup", "--store", store, "--out", join(backups, "monday")]);
  const copied = () => readdirSync(backups).some((name) => existsSync(join(backups, name, "originals")));
  await expect.poll(copied, { timeout: 60_000 }).toBe(true);
  child.kill("SIGKILL");
  await exited;
  expect(readdirSync(backups)).toEqual([expect.stringMatching(/^monday\.partial-/)]);
  await (await openStore(store)).close();
  expect(readdirSync(backups)).toEqual([]);
});

test("a backup removes old partial folders beside it, but not one under way or one that is not Baliza's", async () => {
  const backups = scratch({ "theirs.partial-0123abcd/notes.txt": "" });
  for (const name of ["monday", "sunday", "other"])
    mkdirSync(join(backups, `${name}.partial-0123abcd`, "originals"), { recursive: true });
  for (const name of ["sunday", "theirs"]) utimesSync(join(backups, `${name}.partial-0123abcd`), 1, 1);
  await backUp(await newStore(), join(backups, "monday"));
  expect(readdirSync(backups)).toEqual(["monday", "other.partial-0123abcd", "theirs.partial-0123abcd"]);
});

test("the database keeps to the memory that it is given, and says when that is too little", async () => {
  const store = await openStore(scratch(), { create: true, memoryMb: 128 });
  expect(await store.rows("SELECT current_setting('memory_limit') AS most")).toEqual([{ most: "128.0 MiB" }]);
  await expect(store.rows("SELECT len(list(range)) FROM range(100000000)")).rejects.toThrow(
    /memory limit.*--memory-limit/,
  );
  await store.close();
});
