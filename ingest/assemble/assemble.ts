import { runIdOf } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import type { Line } from "../../model/line.ts";
import type { Recording, RowAccount, Run } from "../../model/run.ts";
import { firstText, hasValues } from "../draft/columns.ts";
import type { Draft } from "../draft/draft.ts";
import { locate } from "../locate/locate.ts";
import { conclude, examine } from "../motion/examine.ts";
import { mergeLogs } from "./merge.ts";
import { splitRecording } from "./split.ts";

export interface AssemblyOptions {
  lineOf(id: string | null): Line | undefined;
}

function finish(draft: Draft, { lineOf }: AssemblyOptions): Run {
  const [name, train, vehicle, driver, line] = (["run", "train", "vehicle", "driver", "line"] as const).map((channel) =>
    firstText(draft.samples[channel]),
  );
  locate(draft, lineOf(line));
  conclude(draft);
  const speed = draft.samples.speed ?? new Float64Array(draft.samples.length).fill(Number.NaN);
  const samples = { ...draft.samples, speed };
  const { traits, quality, sources } = draft;
  return { id: runIdOf(samples), name, train, vehicle, driver, line, samples, traits, quality, sources };
}

/**
 * Turns recordings into runs, with an account of each recording's rows. Several recordings are taken as logs
 * of the same journeys, and merged where they match. The recordings are left as they are.
 */
export function assembleRuns(
  recordings: Recording[],
  options: AssemblyOptions,
): { runs: Run[]; accounts: RowAccount[] } {
  const logs = recordings.map((recording) => ({
    ...splitRecording(recording),
    stated: recording.settings.clock_offset !== undefined,
  }));
  for (const { drafts } of logs) drafts.forEach(examine);
  const drafts = mergeLogs(logs);
  if (drafts.length && !drafts.some(({ samples }) => hasValues(samples.speed))) {
    throw new InputError(
      "There is no speed, and no position with times close enough to derive it from",
      "Name the speed column in a profile, or supply pk, odometer, or lat and lon at least every 15 s.",
      { file: recordings.map(({ name }) => name).join(", ") },
    );
  }
  return { runs: drafts.map((draft) => finish(draft, options)), accounts: logs.map(({ account }) => account) };
}
