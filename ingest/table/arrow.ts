import { type Table as ArrowTable, DataType, type Field, Precision, TimeUnit } from "apache-arrow";
import { statesIn } from "../../model/arrow.ts";
import { NUMBER_CHANNELS, type NumberChannelName } from "../../model/channels.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { asSentence, phrase } from "../../model/phrase.ts";
import { unitNamed } from "../../model/units.ts";
import { splitHeading } from "../cells/words.ts";
import { checkTableSize, EXPORT_AGAIN } from "../limits.ts";
import { arrowTableOf } from "./arrow-ipc.ts";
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
  const states = DataType.isInt(type) && statesIn(metadata);
  if (states) return (code) => (code === 0 ? "" : String(states[code - 1] ?? code));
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

/** A unit in a field's metadata counts as one in its heading, unless it is the channel's own. */
function headingOf({ name, metadata }: Field): string {
  const unit = metadata.get("unit");
  const isOwn = unit === NUMBER_CHANNELS[name as NumberChannelName]?.unit;
  return unit && !isOwn && unitNamed(unit) && !splitHeading(name ?? "").unit ? `${name} (${unit})` : (name ?? "");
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
    const table = arrowTableOf(bytes);
    checkTableSize(file, { rows: table.numRows, columns: table.numCols, cells: table.numRows * table.numCols });
    const headings = table.schema.fields.map(headingOf);
    return {
      file,
      format: "Arrow",
      described: asSentence("Arrow IPC"),
      grid: gridOf(rowsOf(table), file),
      headings,
      headerRow: -1,
      decimal: ".",
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const problem = phrase("the Arrow file cannot be read ({cause})", "el fichero Arrow no se puede leer", {
      cause: messageOf(error),
    });
    throw new InputError(problem, EXPORT_AGAIN, { file });
  }
}
