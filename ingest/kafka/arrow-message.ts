/** Bulk messages: an Arrow IPC stream of raw rows, with what is known of their recording in its metadata. */
import { RecordBatch, Schema, Table, tableToIPC } from "apache-arrow";
import { z } from "zod";
import { fromRecordBatch, toRecordBatch } from "../../model/arrow.ts";
import { assemblySettingsSchema } from "../../model/assembly-settings.ts";
import { NUMBER_NAMES } from "../../model/channels.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { concatSamples, type Samples } from "../../model/samples.ts";
import { validate } from "../../model/validate.ts";
import { asBuffer } from "../input.ts";
import { checkTableSize } from "../limits.ts";
import { arrowTableOf } from "../table/arrow-ipc.ts";
import type { Message } from "./client.ts";
import { channelValue, VEHICLE } from "./events/fields.ts";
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
      equipmentBrakeOnly: z.boolean().optional(),
      logs: z.array(z.string().max(200)).max(1000).optional(),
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

/** The key is the vehicle of rows that name none. `produce` keys those by their recording's id, which is no vehicle. */
export function withVehicle(part: Part, key: Message["key"]): Part {
  const vehicle = key ? channelValue(VEHICLE, key.toString()) : "";
  const { header, samples } = part;
  if (!vehicle || key?.toString() === header.recording || samples.vehicle?.codes.some(Boolean)) return part;
  const codes = new Uint32Array(samples.length).fill(1);
  return { header, samples: { ...samples, vehicle: { codes, values: ["", String(vehicle)] } } };
}

export function decodePart(bytes: Uint8Array): Part {
  try {
    const table = arrowTableOf(bytes);
    const given = JSON.parse(table.schema.metadata.get(METADATA_KEY) ?? "{}");
    checkVersion(given?.version);
    const header = validate(headerSchema, given, `the metadata "${METADATA_KEY}"`);
    checkTableSize("the message", { rows: table.numRows });
    const batches = table.batches.map(fromRecordBatch);
    const samples = batches.length === 1 ? batches[0] : concatSamples(batches);
    if (samples.length === 0 && !header.last) {
      throw new InputError(
        phrase("The message has no rows", "El mensaje no tiene filas"),
        phrase("Send it whole.", "Envíelo entero."),
      );
    }
    return { header, samples };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      phrase("The Arrow data cannot be read ({cause})", "No se pueden leer los datos Arrow", {
        cause: messageOf(error),
      }),
      phrase("Send one whole stream.", "Envíe un flujo entero."),
    );
  }
}
