import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { importNetwork } from "../../ingest/import/network.ts";
import {
  parseLine,
  parseLtvs,
  parseOrders,
  parseProfile,
  parseRoster,
  parseTrain,
} from "../../ingest/reference/parse.ts";
import { ASPECTS, CHANNEL_NAMES, CODE_CHANNELS } from "../../model/channels.ts";
import { lineSchema } from "../../model/line.ts";
import { ltvSchema } from "../../model/ltv.ts";
import { ORDER_KINDS } from "../../model/order.ts";
import { trainSchema } from "../../model/train.ts";
import { channel, lineOf, read } from "./read-support.ts";

const [recorders, lines] = ["recorders", "lines"].map((page) => readFileSync(`docs/${page}.md`, "utf8"));
const examples = (page) => [...page.matchAll(/```(?:yaml|csv)\n(.*?)```/gs)].map(([, text]) => Buffer.from(text));
const unmentioned = (page, names) => names.filter((name) => name !== "$schema" && !page.includes(`\`${name}\``));

test("the manual names every channel, value, key and kind of order", () => {
  expect(unmentioned(recorders, [...CHANNEL_NAMES, ...Object.values(CODE_CHANNELS).flat(), ...ASPECTS])).toEqual([]);
  const keys = [lineSchema, trainSchema, ltvSchema].flatMap(({ shape }) => Object.keys(shape));
  expect(unmentioned(lines, [...keys, ...ORDER_KINDS])).toEqual([]);
});

test("the manual's examples are read", async () => {
  const [run, profile] = examples(recorders);
  expect(channel(await read(run), "speed")).toEqual([120.5]);
  expect(parseProfile(profile, "profile").columns.brake.values[2]).toBe("emergency");

  const [line, train, ...lists] = examples(lines);
  const [speeds] = examples(readFileSync("docs/import.md", "utf8"));
  expect(parseLine(line, "line").speeds[1].to).toBe(99.3);
  expect((await importNetwork([{ bytes: speeds, name: "speeds" }])).lines[0].line.speeds[1].direction).toBe(
    "increasing",
  );
  expect(parseTrain(train, "train").stops[0].departure).toBe("10:42");
  for (const [k, parse] of [parseLtvs, parseOrders, parseRoster].entries()) {
    expect(await parse(lists[k], "list", { lineOf })).toHaveLength(1);
  }
});
