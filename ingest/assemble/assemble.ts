import { CODE_NAMES, NUMBER_CHANNELS, NUMBER_NAMES } from "../../model/channels.ts";
import { runIdOf } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import type { Line } from "../../model/line.ts";
import type { Recording, RowAccount, Run } from "../../model/run.ts";
import { type Samples, takeSamples, textAt } from "../../model/samples.ts";

export interface AssemblyOptions {
  lineOf(id: string | null): Line | undefined;
}

const IDLE_GAP_MS = 1_800_000;

function carry<V extends Float64Array | Uint8Array | Uint32Array>(values: V, zeroIsEmpty: boolean): V {
  const held = values.slice() as V;
  for (let i = 1; i < held.length; i++) if (zeroIsEmpty ? !held[i] : Number.isNaN(held[i])) held[i] = held[i - 1];
  return held;
}

function rowsOfRuns(samples: Samples): number[][] {
  const keys = (samples.run ? [samples.run] : [samples.vehicle, samples.train]).flatMap((text) =>
    text ? [carry(text.codes, true)] : [],
  );
  const groups = new Map<string, number[]>();
  for (let i = 0; i < samples.length; i++) {
    const key = keys.map((codes) => codes[i]).join();
    (groups.get(key) ?? groups.set(key, []).get(key))?.push(i);
  }
  const { time, row: _row, ...rest } = samples;
  const columns = Object.values(rest).flatMap((c) => (typeof c === "number" ? [] : ["codes" in c ? c.codes : c]));
  const runs: number[][] = [];
  for (const rows of groups.values()) {
    if (time[rows[0]] > time[rows[rows.length - 1]]) rows.reverse();
    let last = -1;
    for (const row of rows.sort((a, b) => time[a] - time[b])) {
      if (time[row] === time[last] && columns.every((values) => Object.is(values[row], values[last]))) continue;
      if (last < 0 || time[row] - time[last] > IDLE_GAP_MS) runs.push([]);
      runs[runs.length - 1].push(row);
      last = row;
    }
  }
  return runs;
}

function runOf(recording: Recording, rows: number[]): Run {
  const samples = takeSamples(recording.samples, rows);
  for (const name of NUMBER_NAMES) {
    const scale = 10 ** NUMBER_CHANNELS[name].decimals;
    const values = samples[name]?.map((value) => Math.round(value * scale) / scale);
    if (values) samples[name] = "holds" in NUMBER_CHANNELS[name] ? carry(values, false) : values;
  }
  for (const name of CODE_NAMES) if (samples[name]) samples[name] = carry(samples[name], true);
  for (const name of ["run", "train", "vehicle", "driver", "line", "track"] as const) {
    if (samples[name]) samples[name] = { ...samples[name], codes: carry(samples[name].codes, true) };
  }
  const { speed } = samples;
  if (!speed) throw new InputError("There is no speed", "Name its column in a profile.", { file: recording.name });
  const [name, train, vehicle, driver, line] = (["run", "train", "vehicle", "driver", "line"] as const).map(
    (channel) => textAt(samples[channel], 0) ?? null,
  );
  const { traits, quality } = recording;
  const identity = { id: runIdOf(samples), name, train, vehicle, driver, line };
  return { ...identity, samples: { ...samples, speed }, traits, quality, sources: [recording.name] };
}

/** Turns recordings into runs, with an account of each recording's rows. */
export function assembleRuns(recordings: Recording[], _options: AssemblyOptions) {
  const runs: Run[] = [];
  const accounts: RowAccount[] = recordings.map((recording) => {
    const own = rowsOfRuns(recording.samples).map((rows) => runOf(recording, rows));
    runs.push(...own);
    const used = own.reduce((sum, run) => sum + run.samples.length, 0);
    return { ...recording.account, used, duplicates: recording.samples.length - used };
  });
  return { runs, accounts };
}
