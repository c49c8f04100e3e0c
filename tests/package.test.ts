import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { scratch } from "./support/cli.ts";

// The packed package, installed outside the checkout as a user would install it.
const home = scratch({ "package.json": { private: true, type: "module" } });
const installed = join(home, "node_modules", "baliza");
const bin = join(home, "node_modules", ".bin", "baliza");
const run = (file, ...args) => execFileSync(file, args, { cwd: home, encoding: "utf8", stdio: "pipe" });

beforeAll(() => {
  // dist/ is already built, and other tests are running from it.
  const { scripts, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  const copy = scratch({ "package.json": manifest });
  for (const part of [...manifest.files, "README.md"]) cpSync(part, join(copy, part), { recursive: true });
  const tarball = run("npm", "pack", copy, "--silent").trim();
  run("npm", "install", `./${tarball}`, "--prefer-offline", "--no-audit", "--no-fund");
  run(bin, "demo", "--store", "store", "--runs", "12", "--no-serve");
});

test("check judges the example that comes with it", () => {
  const example = (name) => join(installed, "examples", name);
  expect(run(bin, "check", example("run.csv"), "--line", example("line.yaml"), "--html", "run.html")).toMatch(
    /^COMPLIANT/,
  );
  expect(readFileSync(join(home, "run.html"), "utf8")).toContain("<html");
});

test("report writes a PDF", () => {
  run(bin, "report", "--store", "store", "--from", "2024-01-01", "--to", "2024-01-31", "--out", "report.pdf");
  expect(readFileSync(join(home, "report.pdf"), "latin1")).toMatch(/^%PDF/);
});

test("serve gives its pages and their scripts, and query still works", async () => {
  const server = spawn(bin, ["serve", "--store", "store", "--port", "0"], { cwd: home });
  onTestFinished(() => server.kill() && once(server, "close"));
  const address = await new Promise((found, failed) => {
    const look = (data) => /http:\/\/[\w.]+:\d+/.exec(data)?.forEach((match) => void found(match));
    for (const stream of [server.stdout, server.stderr]) stream.on("data", look);
    server.on("close", failed);
  });
  const [, script] = (await (await fetch(address)).text()).match(/<script[^>]* src="([^"]+)"/);
  expect((await fetch(new URL(script, address))).headers.get("content-type")).toMatch(/javascript/);
  expect(JSON.parse(run(bin, "query", "SELECT count(*) AS n FROM runs", "--store", "store", "--json"))).toEqual([
    { n: 12 },
  ]);
});

test("a strict TypeScript program can use the library", () => {
  const example = (name) => JSON.stringify(join(installed, "examples", name));
  const program = `import { check, type RunResult } from "baliza";
    const [result]: RunResult[] = await check(${example("run.csv")}, { line: ${example("line.yaml")}, ltv: ${example("ltv.csv")} });
    const limits: (number | null)[] = result.findings.filter(({ kind }) => kind === "violation").map(({ limit }) => limit);
    console.log(JSON.stringify(limits));`;
  writeFileSync(join(home, "use.ts"), program);
  run(
    process.execPath,
    resolve("node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--skipLibCheck",
    "use.ts",
  );
  expect(JSON.parse(run(process.execPath, "use.js"))).toEqual([60]);
});

test.each([
  ["line", "speeds"],
  ["train", "vehicles"],
  ["profile", "columns"],
  ["rulebook", "extends"],
])("the JSON Schema of the %s file is there", (name, property) => {
  const path = run(process.execPath, "-p", `require.resolve("baliza/schemas/${name}.json")`).trim();
  expect(JSON.parse(readFileSync(path, "utf8")).properties).toHaveProperty(property);
});
