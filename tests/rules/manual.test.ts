import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { describeRulebook, RULE_SUMMARIES, RULEBOOK_IDS } from "../../rules/catalogue.ts";
import { manual } from "./manual.ts";

const ids = RULE_SUMMARIES.map(({ id }) => id);

test("the manual is what the rules say", async () => {
  await expect(manual()).toMatchFileSnapshot("../../docs/rules.md");
});

test("one id names each rule's file", () => {
  const files = readdirSync("rules/checks").filter((file) => file !== "all.ts");
  expect(files.toSorted()).toEqual(ids.map((id) => `${id}.ts`).sort());
});

test.each(RULE_SUMMARIES)("$id has its tests, a rulebook and a meaning for each figure", ({ id, needs }) => {
  expect(existsSync(`tests/${needs.includes("store") ? "pipeline/fleet" : "rules/checks"}/${id}.test.ts`)).toBe(true);
  const rule = RULEBOOK_IDS.flatMap((book) => describeRulebook(book).rules).find((one) => one.id === id);
  expect(rule.figures.filter(({ meaning }) => !meaning)).toEqual([]);
});
