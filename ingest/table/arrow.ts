import { type Table as ArrowTable, DataType, type Field, Precision, TimeUnit, tableFromIPC } from "apache-arrow";
import { InputError, messageOf } from "../../model/errors.ts";
import { checkTableSize } from "../limits.ts";
import { checkArrowLengths } from "./arrow-lengths.ts";
import { gridOf, type Table } from "./grid.ts";

const TICKS_PER_MS = {
  [TimeUnit.SECOND]: 0.001,
  [TimeUnit.MILLISECOND]: 1,
  [TimeUnit.MICROSECOND]: 1000,
  [TimeUnit.NANOSECOND]: 1e6,
};

const iso = (ms: number): string => new Date(Math.round(ms)).toISOString();

/** How to write a column's values as a CSV file would hold them. */
function writerFor({ type, metadata }: Field): (value: number) => string {
  // Baliza's own schema holds a state as its place in a list.
  const states = DataType.isInt(type) && JSON.parse(metadata.get("values") ?? "null");
  if (Array.isArray(states)) return (code) => (code === 0 ? "" : String(states[code - 1] ?? code));
  if (DataType.isTimestamp(type)) return (ms) => (type.timezone ? iso(ms) : iso(ms).slice(0, -1));
  if (DataType.isDate(type)) return (ms) => iso(ms).slice(0, 10);
  if (DataType.isTime(type)) return (ticks) => iso(Number(ticks) / TICKS_PER_MS[type.unit]).slice(11, -1);
  if (DataType.isDecimal(type)) return (digits) => String(Number(`${String(digits)}e${-type.scale}`));
  if (DataType.isFloat(type)) {
    const digits = type.precision === Precision.DOUBLE ? 15 : 7;
    return (value) => (Number.isNaN(value) ? "" : String(Number(value.toPrecision(digits))));
  }
  return type.children?.length ? () => "" : String;
}

function* rowsOf({ schema, batches }: ArrowTable): Generator<[number, string[]]> {
  const writers = schema.fields.map(writerFor);
  let record = 0;
  for (const batch of batches) {
    const vectors = writers.map((_, column) => batch.getChildAt(column));
    for (let row = 0; row < batch.numRows; row++) {
      const values = vectors.map((vector) => vector?.get(row));
      yield [++record, values.map((value, column) => (value == null ? "" : writers[column](value)))];
    }
  }
}

/** Reads Arrow IPC, as a file or as a stream. */
export function readArrow(bytes: Buffer, file: string): Table {
  try {
    checkArrowLengths(bytes);
    const table = tableFromIPC(bytes);
    checkTableSize(file, { rows: table.numRows, columns: table.numCols, cells: table.numRows * table.numCols });
    const headings = table.schema.fields.map(({ name }) => name ?? "");
    return { file, format: "Arrow IPC", grid: gridOf(rowsOf(table), file), headings, headerRow: -1, decimal: "." };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const remedy = "Write it again, without compression, or as Parquet.";
    throw new InputError(`the Arrow file cannot be read (${messageOf(error)})`, remedy, { file });
  }
}
