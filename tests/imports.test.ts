import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const EVERYTHING = ["model", "ingest", "rules", "analytics", "dashboards", "fixtures"];
const MAY_IMPORT = {
  model: [],
  ingest: ["model"],
  rules: ["model"],
  analytics: ["model", "ingest", "rules"],
  dashboards: ["model", "analytics"],
  fixtures: ["model"],
  library: ["model", "ingest", "rules", "analytics"],
  cli: EVERYTHING,
};

const sources = (folder) =>
  (existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(folder, name));

const importsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/(?:\bfrom |\bimport ?\(?)"([^"\s]+)"/g)].map((match) => match[1]);

test.each(Object.entries(MAY_IMPORT))("%s imports only what the architecture allows", (folder, allowed) => {
  const strays = sources(folder).flatMap((file) =>
    importsOf(file)
      .filter((target) => target.startsWith("."))
      .filter((target) => ![folder, ...allowed].includes(join(dirname(file), target).split(sep)[0]))
      .map((target) => `${file} imports ${target}`),
  );
  expect(strays).toEqual([]);
});

test("rules do no I/O and read no clock", () => {
  const impure = sources("rules").filter(
    (file) =>
      importsOf(file).some((target) => target.startsWith("node:") && target !== "node:crypto") ||
      /Date\.now\(|new Date\(\)|Math\.random\(/.test(readFileSync(file, "utf8")),
  );
  expect(impure).toEqual([]);
});
