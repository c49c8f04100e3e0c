import { afterAll } from "vitest";
import { lineSchema } from "../../model/line.ts";
import { ingest } from "../../pipeline/ingest/ingest.ts";
import { openStore } from "../../store/open.ts";
import { saveLibrary } from "../../store/reference/catalogue.ts";
import { scratch } from "./cli.ts";

export const LINE = { id: "900", timezone: "Europe/Madrid", speeds: [{ from: 0, to: 500, limit: 160 }] };

/** Rows at 1 Hz. `speed` is a number or a function of the second; any other setting is a column. */
export function runCsv({
  seconds = 120,
  from = 0,
  speed = 100,
  start = "2024-03-12T10:00:00Z",
  pk = 10,
  direction = 1,
  ...rest
} = {}) {
  const speedAt = typeof speed === "function" ? speed : () => speed;
  const lines = [["time", "pk", "speed", ...Object.keys(rest)].join()];
  for (let second = 0, km = pk; second <= seconds; km += (direction * (speedAt(second) + speedAt(++second))) / 7200) {
    const time = new Date(Date.parse(start) + second * 1000).toISOString();
    const cells = Object.values(rest).map((cell) => (typeof cell === "function" ? cell(second) : cell));
    if (second >= from) lines.push([time, km.toFixed(3), speedAt(second), ...cells].join());
  }
  return `${lines.join("\n")}\n`;
}

const opened = [];
afterAll(() => Promise.all(opened.splice(0).map((store) => store.close())));

/** A store that stays open until the test file ends. */
export async function newStore(library = { lines: [lineSchema.parse(LINE)] }) {
  const store = await openStore(scratch(), { create: true });
  opened.push(store);
  await saveLibrary(store, "test", library);
  return store;
}

export function ingestTexts(store, texts, options = {}) {
  const inputs = texts.map((text, index) => ({ name: `run-${index}.csv`, bytes: Buffer.from(text) }));
  return ingest(store, inputs, { actor: "test", ...options });
}

/** Opens a store that a command left behind, for one query. */
export async function queryStore(folder, sql) {
  const store = await openStore(folder);
  try {
    return await store.rows(sql);
  } finally {
    await store.close();
  }
}
