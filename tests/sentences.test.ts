import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

const sources = ["model", "ingest", "rules", "store", "pipeline", "analytics", "dashboards", "cli", "library"].flatMap(
  (folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => ({ file: join(folder, name), text: readFileSync(join(folder, name), "utf8") })),
);

const found = (pattern) =>
  sources.flatMap(({ file, text }) => [...text.matchAll(pattern)].map(([match]) => `${file}: ${match}`));
const TEXT = String.raw`"((?:[^"\\]|\\.)*)"`;

test("no error is written in one language only", () => {
  expect(found(/new (InputError|Unanswered)\(\s*["'`].*/g)).toEqual([]);
});

test("a sentence is written with phrase, and in no other way", () => {
  expect(found(/\b(es|en): ["'`]\p{L}.*|=== "es" \? ["'`].*/gu)).toEqual([]);
});

test("no Spanish sentence is its English one over again", () => {
  const pairs = sources.flatMap(({ text }) => [
    ...text.matchAll(new RegExp(String.raw`\b(?:phrase|wording|t)\(\s*${TEXT},\s*${TEXT}`, "g")),
  ]);
  expect(pairs.length).toBeGreaterThan(1000);
  const isEnglish = (text) => /\b(the|is|was|and|of|with|not)\b/.test(text.replace(/\{\w+\}/g, ""));
  expect(pairs.map(([, , spanish]) => spanish).filter(isEnglish)).toEqual([]);
});
