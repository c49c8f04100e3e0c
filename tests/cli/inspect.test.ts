import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { baliza, scratch } from "../support/cli.ts";

const rows = [0, 1, 1, 2].map((k) => `25/03/2024 11:00:0${k};12,0${k * 2};50;#7`).join("\n");
const EXPORT = `Unidad 100-012\nFecha;PK;Vel (mph);Nota: a\n${rows}\n`;

test("inspect shows the columns, the rows and the runs, and its profile reads the file the same way", () => {
  const cwd = scratch({ "run.csv": EXPORT });
  const { status, stdout } = baliza(["inspect", "run.csv", "--out", "profile.yaml"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/Vel \(mph\) +speed in mph +50/);
  expect(stdout).toMatch(/Nota: a +not read/);
  expect(stdout).toContain("5 rows: 3 used, 1 duplicate, 1 set aside\n  1 title above the header: line 1");
  expect(stdout).toMatch(/2024-03-25 11:00:00 +11:00:02 +3 +12\+000 to 12\+040 +80/);

  const plain = baliza(["inspect", "-", "--json"], { input: gzipSync(EXPORT) }).json();
  const profiled = baliza(["inspect", "run.csv", "--profile", "profile.yaml", "--json"], { cwd }).json();
  expect(profiled.runs).toEqual(plain.runs);
  expect(plain.timezone_assumed).toBe(true);
  expect(baliza(["inspect", "run.csv", "--out", "profile.yaml"], { cwd }).stderr).toMatch(/exists already/);
});

test("a refused file still gets its starter profile, and editing that is enough", () => {
  const cwd = scratch({
    "run.csv": EXPORT.replace("Fecha", "Quando"),
    "line.yaml": "id: 010\ntimezone: Europe/Madrid",
  });
  const refused = baliza(["inspect", "run.csv", "--out", "profile.yaml"], { cwd });
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringMatching(/recognised as the time/)]);
  const profile = join(cwd, "profile.yaml");
  writeFileSync(profile, readFileSync(profile, "utf8").replace("# time: Quando", "time: Quando"));
  const { runs } = baliza(["inspect", "run.csv", "--profile", profile, "--line", "line.yaml", "--json"], {
    cwd,
  }).json();
  expect(runs).toMatchObject([{ start: "2024-03-25T10:00:00.000Z", rows: 3 }]);
});
