import { CODE_NAMES, NUMBER_NAMES, TEXT_NAMES, valueOfCode } from "../../model/channels.ts";
import type { Run } from "../../model/run.ts";
import { textAt } from "../../model/samples.ts";
import { CLEAR, type Lens } from "../../store/access/lens.ts";
import type { RecordedRows } from "./shapes.ts";

export const driversOf = (run: Run): (string | null)[] => [run.driver, ...(run.samples.driver?.values ?? [])];

type Cell = RecordedRows["rows"][number][number];

function cellsOf(lens: Lens, run: Run): Map<string, (row: number) => Cell> {
  const { samples } = run;
  const cells = new Map<string, (row: number) => Cell>([
    ["sample", (row) => row],
    ["time", (row) => new Date(samples.time[row]).toISOString()],
    ["row", (row) => samples.row?.[row] || null],
    ["source", (row) => samples.source?.[row] ?? 0],
    ["flags", (row) => samples.flags?.[row] ?? 0],
  ]);
  for (const name of NUMBER_NAMES) {
    const values = samples[name];
    if (values) cells.set(name, (row) => (Number.isNaN(values[row]) ? null : values[row]));
  }
  for (const name of CODE_NAMES) {
    const codes = samples[name];
    if (codes) cells.set(name, (row) => valueOfCode(name, codes[row]) ?? null);
  }
  const masks: Record<string, (text: string) => string | null> = {
    driver: lens.driver,
    run: lens.personal,
    event: lens.word,
    aspect: lens.word,
  };
  for (const name of TEXT_NAMES) {
    const text = samples[name];
    const mask = masks[name] ?? ((value: string) => lens.without(driversOf(run), value));
    const shown = text && { codes: text.codes, values: text.values.map((value) => (value && mask(value)) ?? "") };
    if (shown?.values.some(Boolean)) cells.set(name, (row) => textAt(shown, row) ?? null);
  }
  return cells;
}

/** The recorded rows from sample `offset` on. */
export function rowsOf(run: Run, offset: number, limit: number, lens: Lens = CLEAR): RecordedRows {
  const cells = cellsOf(lens, run);
  const readers = [...cells.values()];
  const length = Math.min(limit, run.samples.length - offset);
  return {
    total: run.samples.length,
    columns: [...cells.keys()],
    rows: Array.from({ length }, (_, i) => readers.map((cell) => cell(offset + i))),
  };
}
