import { join } from "node:path";
import { expect, test } from "vitest";
import { baliza, scratch } from "../../support/cli.ts";
import { asfaJourney, clsFile, etcsFile, etcsJourney, permitted } from "./support.ts";

const speeds = [{ from: 0, to: 100, limit: 160 }];
const register = clsFile([...asfaJourney().slice(0, 5), { t: 347, code: 0xff52, value: 1, speed: 72, metres: 95 }]);
const folder = scratch({
  "late.cls": register,
  "jru.bin": etcsFile(etcsJourney().map((message, k) => (k === 10 ? { ...message, ...permitted(60) } : message))),
  "asfa.json": { id: "900", rulebook: "nec-1997", default_regime: "BAS", speeds },
  "etcs.json": { id: "900", speeds, balises: [1, 5].map((group) => ({ id: `352-${group}`, pk: 20 + group / 2 })) },
  "profile.json": { route: { from: 10, direction: "increasing" } },
});

function violations(file, line, ...more) {
  const [run] = baliza(["check", file, "--line", line, ...more, "--json"], { cwd: folder }).json().runs;
  return run.findings.filter(({ kind }) => kind === "violation");
}

test("a late acknowledgement in a simulated ASFA register is found, at its kilometre", () => {
  const found = violations("late.cls", "asfa.json", "--profile", join(folder, "profile.json"));
  expect(found.filter(({ rule }) => rule === "asfa-acknowledge")).toMatchObject([{ pk_start: 16.405, limit: 3 }]);
});

test("an excess over the permitted speed in a simulated ETCS dump is found, at its kilometre", () => {
  expect(violations("jru.bin", "etcs.json")).toMatchObject([
    { cause: "cab", limit: 60, observed: 72, pk_start: 21.53 },
  ]);
});
