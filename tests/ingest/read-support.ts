import writeWorkbook from "write-excel-file/node";
import { readRecording } from "../../ingest/read.ts";
import { CODE_CHANNELS } from "../../model/channels.ts";
import { lineSchema } from "../../model/line.ts";
import { profileSchema } from "../../model/profile.ts";

export const LINE = lineSchema.parse({ id: "010", timezone: "Europe/Madrid" });
export const lineOf = () => LINE;

export const lines = (...rows) => `${rows.join("\n")}\n`;

export function read(content, profile = {}, options = {}) {
  const own = { profile: profileSchema.parse(profile), lineOf, ...options };
  return readRecording(Buffer.from(content), options.name ?? "run.csv", own);
}

/** A channel as plain values, with null for an empty cell. */
export function channel({ samples }, name) {
  const column = samples[name];
  if (!column) return undefined;
  if (name === "time") return Array.from(column, (ms) => new Date(ms).toISOString().replace(".000", ""));
  if (column.codes) return Array.from(column.codes, (code) => column.values[code] || null);
  if (name in CODE_CHANNELS) return Array.from(column, (code) => CODE_CHANNELS[name][code - 1] ?? null);
  return Array.from(column, (value) => (Number.isNaN(value) ? null : Number(value.toFixed(6))));
}

/** Everything that a recording says, whatever lines it said it on. */
export function content(recording) {
  const names = Object.keys(recording.samples).filter((name) => name !== "length" && name !== "row");
  return Object.fromEntries(names.map((name) => [name, channel(recording, name)]));
}

export const kinds = ({ quality }) => quality.map(({ kind }) => kind);

/** A workbook from `{ sheet name: rows }`. */
export function workbook(sheets) {
  const cell = (value) => (value instanceof Date ? { value, format: "dd/mm/yyyy hh:mm:ss" } : value);
  const data = Object.entries(sheets).map(([sheet, rows]) => ({ sheet, data: rows.map((row) => row.map(cell)) }));
  return writeWorkbook(data).toBuffer();
}
