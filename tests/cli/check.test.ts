import { expect, test } from "vitest";
import { baliza, scratch } from "../support/cli.ts";
import { LINE, runCsv } from "../support/store.ts";

const cwd = scratch({
  "line.json": LINE,
  "bad-line.yaml": "id: 900\nspeeds:\n  - { from: 0, to: 9, limit: fast }\n",
  "train.yaml": "length: 200\n",
  "ltv.csv": "id,pk_from,pk_to,speed\nL-1,11,11.5,80\n",
  "clean.csv": runCsv(),
  "fast.csv": runCsv({ speed: 170, train: "\u001b[2J<script>" }),
  "beyond.csv": runCsv({ pk: 499 }),
  "empty.csv": "",
  "settings/baliza.yaml": "line: ../line.json\ncheck:\n  json: true\n  ltv: [../ltv.csv]\n",
  "slip.yaml": "lien: line.json\n",
});
const check = (...args) => baliza(["check", ...args, "--line", "line.json"], { cwd });

test.each([
  ["clean.csv", 0, "compliant"],
  ["fast.csv", 1, "violations"],
  ["beyond.csv", 3, "incomplete"],
])("%s exits %i as %s", (file, status, verdict) => {
  const result = check(file, "--json");
  expect([result.status, result.json().runs[0].verdict]).toEqual([status, verdict]);
});

test("the summary gives the verdict, then local time, pk, limit, speed, article and rows", () => {
  const { stdout } = check("clean.csv", "--ltv", "ltv.csv", "--train", "train.yaml");
  expect(stdout).toMatch(/^VIOLATIONS/);
  expect(stdout).toMatch(/11:00:36 – 11:01:0\d, pk 11\+000 – 11\+\d+, limit 80 km\/h, observed 100 km\/h/);
  expect(stdout).toMatch(/answers for it: driver · rows 38 – 6\d/);
  expect(check("fast.csv", "--lang", "es").stdout).toMatch(/^INFRACCIONES.*límite 160/s);
});

test("what was not assessed is said, with where", () => {
  expect(check("beyond.csv").stdout).toMatch(/Not assessed\n.*overspeed: .*pk 500\+0/s);
});

test("text from a file cannot command the terminal", () => {
  expect(check("fast.csv").stdout).not.toContain("\u001b");
});

test("one bad file among good ones is named, the others are judged, and the exit says so", () => {
  const result = check("empty.csv", "missing.csv", "fast.csv", "--json");
  expect(result.status).toBe(2);
  expect(result.stderr).toMatch(/empty\.csv.*missing\.csv/s);
  expect(result.json().runs).toHaveLength(1);
});

test("bad reference data names the file, the place and the remedy", () => {
  const { status, stderr } = baliza(["check", "clean.csv", "--line", "bad-line.yaml"], { cwd });
  expect(status).toBe(2);
  expect(stderr).toMatch(/bad-line\.yaml.*speeds\[0\]\.limit.*"fast".*Give a number/);
  expect(check("clean.csv", "--rulebook", "nec").stderr).toMatch(/nec-1997/);
});

test("a mistyped flag exits 2, never 1", () => {
  expect(check("clean.csv", "--jsno").status).toBe(2);
});

test("it reads standard input", () => {
  expect(baliza(["check", "-", "--line", "line.json"], { cwd, input: runCsv({ speed: 170 }) }).status).toBe(1);
});

test("settings come from one file, with paths relative to it, and a flag comes first", () => {
  const run = (...more) => baliza(["check", "clean.csv", "--config", "settings/baliza.yaml", ...more], { cwd });
  expect(
    run()
      .json()
      .runs[0].findings.map(({ cause }) => cause),
  ).toContain("ltv");
  expect(run("--ltv", "missing.csv").stderr).toMatch(/missing\.csv/);
  expect(baliza(["check", "../clean.csv"], { cwd: `${cwd}/settings` }).json().runs[0].verdict).toBe("violations");
  expect(check("clean.csv", "--config", "slip.yaml").stderr).toMatch(/slip\.yaml, lien: unknown setting/);
});

test("every command has help with an example", () => {
  const names = [
    ...baliza(["--help"])
      .stdout.split("Commands:")[1]
      .matchAll(/^ {2}([a-z-]+)/gm),
  ].map((match) => match[1]);
  expect(names).toContain("check");
  for (const name of names.filter((it) => it !== "help")) {
    expect(baliza([name, "--help"]).stdout).toMatch(new RegExp(`Examples:\\n.*baliza ${name}`));
  }
});
