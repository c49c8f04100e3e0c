import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const CORE = ["model", "ingest", "rules", "store", "pipeline", "analytics"];
const MAY_IMPORT = {
  model: [],
  ingest: ["model"],
  rules: ["model"],
  store: ["model", "ingest", "rules"],
  pipeline: ["model", "ingest", "rules", "store"],
  analytics: CORE,
  dashboards: ["model", "store", "pipeline", "analytics"],
  fixtures: ["model"],
  library: CORE,
  cli: [...CORE, "dashboards", "fixtures"],
};

const sources = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(tsx?|cts)$/.test(name))
    .map((name) => join(folder, name));

/** Type imports and dynamic ones too. */
const importsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/(?:\bfrom |\bimport ?\(?)"([^"\s]+)"/g)].map((match) => match[1]);

const edgesOf = (folder) =>
  sources(folder).flatMap((file) =>
    importsOf(file)
      .filter((target) => target.startsWith("."))
      .map((target) => [file, join(dirname(file), target)]),
  );

/** The two entries of one folder that an import joins: files, or the subfolders that hold them. */
function siblings([from, to]) {
  const [a, b] = [from.split(sep), to.split(sep)];
  const depth = a.findIndex((part, i) => part !== b[i]) + 1;
  return [a.slice(0, depth).join("/"), b.slice(0, depth).join("/")];
}

function cycleIn(edges) {
  const next = new Map();
  for (const [from, to] of edges) next.set(from, (next.get(from) ?? new Set()).add(to));
  const clear = new Set();
  function visit(path) {
    const node = path.at(-1);
    if (path.indexOf(node) < path.length - 1) return path.slice(path.indexOf(node));
    for (const to of clear.has(node) ? [] : (next.get(node) ?? [])) {
      const cycle = visit([...path, to]);
      if (cycle) return cycle;
    }
    clear.add(node);
  }
  return [...next.keys()].map((node) => visit([node])).find(Boolean);
}

test.each(Object.entries(MAY_IMPORT))("%s imports only what the architecture allows", (folder, allowed) => {
  expect(edgesOf(folder).filter(([, to]) => ![folder, ...allowed].includes(to.split(sep)[0]))).toEqual([]);
});

// A cycle between files is also one between the entries of the folder that holds them all.
test.each(Object.keys(MAY_IMPORT))("%s has no cycle between files or between subfolders", (folder) => {
  expect(cycleIn(edgesOf(folder).map(siblings))).toBeUndefined();
});

test("a cycle through two subfolders is found, although no file is in one", () => {
  const edges = [
    [join("a", "x", "1.ts"), join("a", "y", "1.ts")],
    [join("a", "y", "2.ts"), join("a", "x", "2.ts")],
  ];
  expect(cycleIn(edges.map(siblings))).toEqual(["a/x", "a/y", "a/x"]);
});

test("rules do no I/O and read no clock", () => {
  const impure = sources("rules").filter(
    (file) =>
      importsOf(file).some((target) => target.startsWith("node:") && target !== "node:crypto") ||
      /Date\.now\(|new Date\(\)|Math\.random\(/.test(readFileSync(file, "utf8")),
  );
  expect(impure).toEqual([]);
});
