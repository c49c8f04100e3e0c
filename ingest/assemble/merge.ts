/** Several logs of one journey, such as tachograph, ASFA and BCA, become one run. */
import { FLAG } from "../../model/channels.ts";
import { noteOf } from "../../model/note.ts";
import type { Sentence } from "../../model/phrase.ts";
import { fixed, phrase } from "../../model/phrase.ts";
import type { RowAccount } from "../../model/run.ts";
import { hasValues, sliceSamples, takeSamples } from "../../model/samples.ts";
import { firstText, placeAfter, roundNumbers } from "../draft/columns.ts";
import { GAP_MS } from "../draft/defaults.ts";
import { Draft, iso } from "../draft/draft.ts";
import { rowsNotIn, sameChannels } from "./duplicates.ts";
import { interleave } from "./interleave.ts";
import { type Comparison, compareTraces, FURTHEST_OFFSET_MS, Trace } from "./offset.ts";

/** A row's source is counted in one byte. */
const MOST_SOURCES = 256;
/** Further than a train runs between two rows, so two logs this far apart are of two trains. */
const OTHER_PLACE_KM = 7;

export interface Log {
  drafts: Draft[];
  account: RowAccount;
  /** The profile states its clock's offset, which is then never estimated. */
  stated: boolean;
}

type Match = Comparison & { run: Draft; sameRecorder: boolean };

/** The log that leads gives the clock and the speed: a measured speed before a derived one, a steady one before one on change. */
function rank({ drafts }: Log): number {
  const all = (test: (draft: Draft) => boolean) => Number(drafts.every(test));
  const measured = all(
    ({ samples }) => hasValues(samples.speed) && !samples.flags?.some((bits) => bits & FLAG.derivedSpeed),
  );
  return 4 * measured + 2 * all(({ traits }) => !traits.onChange) + all(({ samples }) => hasValues(samples.pk));
}

const apartMs = (a: Draft, b: Draft) => Math.max(a.start - b.end, b.start - a.end);

/** An ETCS log knows its vehicle only by the on-board unit's number, which no other recorder uses. */
function vehicleOf({ samples }: Draft): { id: string | null; etcs: boolean } {
  const id = firstText(samples.vehicle);
  return { id, etcs: id?.startsWith("ETCS-") === true };
}

function mayBeOneTrain(a: Draft, b: Draft): boolean {
  const [ours, theirs] = [vehicleOf(a), vehicleOf(b)];
  if (ours.id && theirs.id && ours.etcs === theirs.etcs && ours.id !== theirs.id) return false;
  return (["run", "train", "line"] as const).every((name) => {
    const [our, their] = [firstText(a.samples[name]), firstText(b.samples[name])];
    return !our || !their || our === their;
  });
}

function placesDiffer(run: Draft, draft: Draft, offsetMs: number): boolean {
  const middleMs = (Math.max(run.start, draft.start + offsetMs) + Math.min(run.end, draft.end + offsetMs)) / 2;
  const pkAt = ({ samples }: Draft, ms: number) => samples.pk?.[placeAfter(samples.time, ms) - 1] ?? Number.NaN;
  return Math.abs(pkAt(run, middleMs) - pkAt(draft, middleMs - offsetMs)) > OTHER_PLACE_KM;
}

/** Files with the same channels are downloads of one recorder, or else two journeys, however alike. */
function match(run: Draft, draft: Draft, stated: boolean): Match {
  if (sameChannels(run.samples, draft.samples)) {
    const { time } = draft.samples;
    const conflict = rowsNotIn(run.samples, draft.samples).some((row) => time[row] > run.start && time[row] < run.end);
    return { run, sameRecorder: true, misfitKmh: 0, agree: conflict ? false : undefined };
  }
  const comparison = compareTraces(new Trace(run), new Trace(draft), !stated);
  const agree = placesDiffer(run, draft, comparison.offsetMs ?? 0) ? false : comparison.agree;
  return { run, sameRecorder: false, ...comparison, agree };
}

function shift(draft: Draft, offsetMs: number): Draft {
  const moved = new Draft(
    { ...draft.samples, time: draft.samples.time.map((at) => at + offsetMs) },
    { ...draft, name: draft.sources[0] },
  );
  const later = (at: string) => iso(Date.parse(at) + offsetMs);
  moved.adopt(
    draft.quality.map((note) =>
      note.start && note.end ? { ...note, start: later(note.start), end: later(note.end) } : note,
    ),
  );
  return moved;
}

function describeClock(name: string, { offsetMs, misfitKmh, sameRecorder, run }: Match, stated: boolean): Sentence {
  const names = { name, lead: run.sources[0] };
  if (offsetMs !== undefined) {
    return phrase(
      "{seconds} s were added to the clock of {name} to match {lead}, as estimated from the speed traces, which then differ by {misfit} km/h on average.",
      "Se sumaron {seconds} s al reloj de {name} para ajustarlo a {lead}, según las curvas de velocidad, que así difieren {misfit} km/h de media.",
      { ...names, seconds: offsetMs / 1000, misfit: fixed(misfitKmh, 1) },
    );
  }
  if (stated || sameRecorder) {
    return phrase(
      "The rows of {name} were merged with those of {lead} on their own clock.",
      "Las filas de {name} se combinaron con las de {lead} según su propio reloj.",
      names,
    );
  }
  return phrase(
    "The speed traces do not show how far the clock of {name} is from that of {lead}, so it was taken as right. If it is off, state its clock_offset in the profile.",
    "Las curvas de velocidad no muestran el desfase entre el reloj de {name} y el de {lead}, así que se dio por bueno. Si lo hay, indique el desfase de su reloj en el perfil.",
    names,
  );
}

/** Shares a log among the runs that it spans, as when it knows nothing of a change of train number. */
function weaveInto(runs: Draft[], draft: Draft, account: RowAccount, clock: Sentence): void {
  const { time, length } = draft.samples;
  let from = 0;
  for (const [k, run] of runs.entries()) {
    const to = k + 1 < runs.length ? Math.max(from, placeAfter(time, (run.end + runs[k + 1].start) / 2)) : length;
    const share = sliceSamples(draft.samples, from, to);
    const fresh = sameChannels(run.samples, share) ? takeSamples(share, rowsNotIn(run.samples, share)) : share;
    from = to;
    account.used -= share.length - fresh.length;
    account.duplicates += share.length - fresh.length;
    if (fresh.length === 0) continue;
    interleave(run, new Draft(fresh, { ...draft, name: draft.sources[0] }));
    roundNumbers(run.samples, ["speed"]);
    run.adopt([...draft.quality, noteOf("clock-offset", clock)]);
  }
}

/** False when the draft is a journey of its own. */
function mergeInto(runs: Draft[], draft: Draft, { account, stated }: Log): boolean {
  const near = runs.filter(
    (run) =>
      apartMs(run, draft) <= FURTHEST_OFFSET_MS && run.sources.length < MOST_SOURCES && mayBeOneTrain(run, draft),
  );
  const timed = near.filter((run) => !run.traits.timeStepS && !draft.traits.timeStepS);
  const matches = timed.map((run) => match(run, draft, stated)).sort((a, b) => a.misfitKmh - b.misfitKmh || 0);
  const touching = matches.filter(({ run }) => apartMs(run, draft) <= GAP_MS);
  const best = matches.find(({ agree }) => agree) ?? touching.find(({ agree }) => agree === undefined);
  const vehicles = new Set(touching.map(({ run }) => vehicleOf(run).id));
  if (!best || (!best.agree && vehicles.size > 1)) {
    const rival = near.find((run) => apartMs(run, draft) < 0);
    const cause = timed.length
      ? phrase("their speeds or positions do not match", "sus velocidades o posiciones no coinciden")
      : phrase("a clock without seconds cannot be lined up", "un reloj sin segundos no se puede ajustar");
    if (rival) {
      const message = phrase(
        "{name} was not merged with {rival}: {cause}.",
        "{name} no se combinó con {rival}: {cause}.",
        { name: draft.sources[0], rival: rival.sources[0], cause },
      );
      draft.note("not-merged", message);
    }
    return false;
  }
  const moved = shift(draft, best.offsetMs ?? 0);
  const alongside = (run: Draft) =>
    vehicleOf(run).id === vehicleOf(best.run).id && apartMs(run, moved) < 0 && apartMs(run, best.run) >= 0;
  const spanned = timed.filter((run) => run === best.run || alongside(run)).sort((a, b) => a.start - b.start);
  weaveInto(spanned, moved, account, describeClock(draft.sources[0], best, stated));
  return true;
}

export function mergeLogs(logs: Log[]): Draft[] {
  if (logs.length === 1) return logs[0].drafts;
  let runs: Draft[] = [];
  for (const log of logs.toSorted((a, b) => rank(b) - rank(a))) {
    runs = runs.concat(log.drafts.filter((draft) => !mergeInto(runs, draft, log)));
  }
  return runs.sort((a, b) => a.start - b.start);
}
