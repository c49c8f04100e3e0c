import { runIdOf } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import type { QualityNote, Recording, RowAccount, Run } from "../../model/run.ts";
import { hasValues, type Samples, sliceSamples } from "../../model/samples.ts";
import { firstText } from "../draft/columns.ts";
import type { Draft } from "../draft/draft.ts";
import { nameTrains } from "../locate/by-timetable.ts";
import { locate, nameLines } from "../locate/locate.ts";
import type { Surroundings } from "../locate/placing.ts";
import { conclude, examine } from "../motion/examine.ts";
import { type Cut, cutsOf } from "../network/cuts.ts";
import { asOneLine } from "../network/one-line.ts";
import { mergeLogs } from "./merge.ts";
import { splitRecording } from "./split.ts";

export type AssemblyOptions = Surroundings;

function runOf({ traits, sources }: Draft, rows: Samples, quality: QualityNote[]): Run {
  const [name, train, vehicle, driver, line] = (["run", "train", "vehicle", "driver", "line"] as const).map((channel) =>
    firstText(rows[channel]),
  );
  const samples = { ...rows, speed: rows.speed ?? new Float64Array(rows.length).fill(Number.NaN) };
  return { id: runIdOf(samples), name, train, vehicle, driver, line, samples, traits, quality, sources };
}

function finish(draft: Draft, options: AssemblyOptions): Run[] {
  const { lineOf } = options;
  const trains = nameTrains(draft, options);
  asOneLine(draft, lineOf, conclude);
  const { samples, quality } = draft;
  const cuts = cutsOf(samples, lineOf, trains);
  if (cuts.length === 0) return [runOf(draft, samples, quality)];
  return [{ row: 0 } as Cut, ...cuts].map((start, k) => {
    const rows = sliceSamples(samples, start.row, cuts[k]?.row ?? samples.length);
    const [firstMs, lastMs] = [rows.time[0], rows.time[rows.length - 1]];
    const own = quality.filter(
      ({ start = "", end = start }) => !(Date.parse(start) > lastMs || Date.parse(end) < firstMs),
    );
    const splits = [...new Set([start.why, cuts[k]?.why])].flatMap((why) => (why ? noteOf("split", why) : []));
    return runOf(draft, rows, [...own, ...splits]);
  });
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
  for (const draft of logs.flatMap(({ drafts }) => drafts)) {
    nameLines(draft, options);
    asOneLine(draft, options.lineOf, examine);
  }
  const drafts = mergeLogs(logs);
  if (drafts.length && !drafts.some(({ samples }) => hasValues(samples.speed))) {
    throw new InputError(
      phrase(
        "There is no speed, and any positions are too far apart in time to derive it from",
        "No hay velocidad, ni posiciones con horas lo bastante próximas para deducirla",
      ),
      phrase(
        "Name the speed column in a profile, or supply pk, odometer, or lat and lon at least every 15 s.",
        "Indique en un perfil la columna de la velocidad, o aporte el punto kilométrico, el odómetro, o la latitud y la longitud al menos cada 15 s.",
      ),
      { file: recordings.map(({ name }) => name).join(", ") },
    );
  }
  locate(drafts, options);
  return { runs: drafts.flatMap((draft) => finish(draft, options)), accounts: logs.map(({ account }) => account) };
}
