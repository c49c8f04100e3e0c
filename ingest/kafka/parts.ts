/** Cuts a recording into messages, from which a consumer puts each vehicle's rows back exactly as they were. */
import { digestOf, digestSamples } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Recording } from "../../model/run.ts";
import { type Samples, sliceSamples, takeSamples } from "../../model/samples.ts";
import { withIdentities } from "../assemble/groups.ts";
import { firstText, placeAfter, timeOrder, valueColumns } from "../draft/columns.ts";
import { idleGapMs } from "../draft/defaults.ts";
import { encodePart, type Header } from "./arrow-message.ts";
import { MAX_MESSAGE_BYTES } from "./topics.ts";
import { FORMAT_VERSION } from "./version.ts";

export interface PartMessage {
  key: string;
  value: Buffer;
  rows: number;
  /** When its last row happened, by the corrected clock. */
  atMs: number;
}

/** Leaves room in a message for the header and the dictionaries. */
const COLUMN_BYTES = 0.9 * MAX_MESSAGE_BYTES;

function byVehicle({ samples: raw, settings }: Recording): Samples[] {
  if ((raw.vehicle?.values.length ?? 0) <= 2) return [raw];
  // An empty cell means "as above", which would mean another vehicle once the rows are apart.
  const samples = withIdentities(raw, idleGapMs(settings));
  const rows = new Map<number, number[]>();
  samples.vehicle?.codes.forEach((code, row) => {
    if (!rows.get(code)?.push(row)) rows.set(code, [row]);
  });
  return [...rows.values()].map((own) => takeSamples(samples, own));
}

function* partsOf(recording: Recording, own: Samples, stepMs?: number): Generator<PartMessage, void> {
  const { name, traits, settings, quality } = recording;
  // The consumer restores the file's order by `row`.
  const samples = stepMs && own.row ? takeSamples(own, timeOrder(own.time)) : own;
  const id = digestOf([digestSamples(own), name, traits, settings, quality, stepMs]).slice(0, 32);
  const key = firstText(own.vehicle) ?? id;
  const rowBytes = [own.time, own.row, own.flags, own.source, ...valueColumns(own)].reduce(
    (sum, column) => sum + (column ? column.BYTES_PER_ELEMENT + 1 / 8 : 0),
    0,
  );
  let mostRows = Math.floor(COLUMN_BYTES / rowBytes);
  for (let from = 0, part = 0; from < samples.length; ) {
    const stepEnd = stepMs ? placeAfter(samples.time, samples.time[from] + stepMs - 1) : samples.length;
    const to = Math.max(from + 1, Math.min(from + mostRows, stepEnd));
    const last = to === samples.length;
    const header: Header = { version: FORMAT_VERSION, name, recording: id, part, last, traits, settings, quality };
    const value = encodePart({ header, samples: sliceSamples(samples, from, to) });
    if (value.length <= MAX_MESSAGE_BYTES) {
      yield { key, value, rows: to - from, atMs: samples.time[to - 1] + (settings.clock_offset ?? 0) * 1000 };
      [from, part] = [to, part + 1];
    } else if (to - from > 1) {
      mostRows = (to - from) >> 1;
    } else {
      throw new InputError(
        phrase("one row and its profile do not fit in a message", "una fila y su perfil no caben en un mensaje"),
        phrase("Shorten them.", "Acórtelos."),
        { file: name },
      );
    }
  }
}

/** One series of messages for each vehicle. With `stepMs`, each message holds that much time, in order of time. */
export function messagesOf(recording: Recording, stepMs?: number): Generator<PartMessage, void>[] {
  return byVehicle(recording).map((samples) => partsOf(recording, samples, stepMs));
}
