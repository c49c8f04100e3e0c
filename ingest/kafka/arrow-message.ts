/** Bulk messages: an Arrow IPC stream of raw rows, with what is known of their recording in its metadata. */
import { RecordBatch, Schema, Table, tableFromIPC, tableToIPC } from "apache-arrow";
import { z } from "zod";
import { fromRecordBatch, toRecordBatch } from "../../model/arrow.ts";
import { assemblySettingsSchema } from "../../model/assembly-settings.ts";
import { NUMBER_NAMES } from "../../model/channels.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { concatSamples, type Samples } from "../../model/samples.ts";
import { validate } from "../../model/validate.ts";
import { asBuffer } from "../input.ts";
import { checkTableSize } from "../limits.ts";
import { checkArrowLengths } from "../table/arrow-lengths.ts";
import { checkVersion } from "./version.ts";

const METADATA_KEY = "baliza";

const headerSchema = z.object({
  version: z.number().default(1),
  name: z.string().max(4096).optional(),
  recording: z.string().min(1).max(200).optional(),
  part: z.number().int().min(0).default(0),
  last: z.boolean().optional(),
  traits: z
    .object({
      onChange: z.boolean().optional(),
      timeStepS: z.number().positive().optional(),
      slack: z.partialRecord(z.enum(NUMBER_NAMES), z.number().min(0)).optional(),
    })
    .default({}),
  settings: assemblySettingsSchema.default({}),
  quality: z
    .array(
      z.object({
        kind: z.string(),
        message: z.string(),
        message_es: z.string().optional(),
        start: z.string().optional(),
        end: z.string().optional(),
      }),
    )
    .default([]),
});

export type Header = z.output<typeof headerSchema>;

/** Some rows of a recording; all of them when the header names no `recording`. */
export interface Part {
  header: Header;
  samples: Samples;
}

export function isArrow(bytes: Buffer): boolean {
  return bytes.length >= 8 && (bytes.readInt32LE(0) === -1 || bytes.toString("latin1", 0, 6) === "ARROW1");
}

export function encodePart({ header, samples }: Part): Buffer {
  const batch = toRecordBatch(samples);
  const schema = new Schema(batch.schema.fields, new Map([[METADATA_KEY, JSON.stringify(header)]]));
  return asBuffer(tableToIPC(new Table(new RecordBatch(schema, batch.data)), "stream"));
}

export function decodePart(bytes: Uint8Array): Part {
  try {
    checkArrowLengths(asBuffer(bytes));
    const table = tableFromIPC(bytes);
    const given = JSON.parse(table.schema.metadata.get(METADATA_KEY) ?? "{}");
    checkVersion(given?.version);
    const header = validate(headerSchema, given, `the metadata "${METADATA_KEY}"`);
    checkTableSize("the message", { rows: table.numRows });
    const batches = table.batches.map(fromRecordBatch);
    const samples = batches.length === 1 ? batches[0] : concatSamples(batches);
    if (samples.length === 0 && !header.last) throw new InputError("The message has no rows", "Send it whole.");
    return { header, samples };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The Arrow data cannot be read (${messageOf(error)})`, "Send one whole, uncompressed stream.");
  }
}
