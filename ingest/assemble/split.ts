/** One recording to drafts: by vehicle, in order, without duplicates, cut into runs, states carried. */
import { joinPhrases, phrase } from "../../model/phrase.ts";
import type { QualityNote, Recording, RowAccount } from "../../model/run.ts";
import { type Samples, sliceSamples, textAt } from "../../model/samples.ts";
import { roundNumbers } from "../draft/columns.ts";
import { idleGapMs, MOVING_KMH } from "../draft/defaults.ts";
import { Draft, duration, iso } from "../draft/draft.ts";
import { type Break, breaksIn, SPLIT_THERE } from "./breaks.ts";
import { withoutDuplicates } from "./duplicates.ts";
import { groupsOf, withIdentities } from "./groups.ts";
import { withLostRows } from "./lost-rows.ts";
import { putInOrder } from "./order.ts";
import { learnRecorders } from "./recorders.ts";
import { carryStates } from "./states.ts";

/** Either setting of a clock may be the right one, so the runs on both sides learn of the other. */
function setClockBetween(before: Draft, after: Draft, leapMs: number): void {
  const learn = (draft: Draft, shiftMs: number) => {
    draft.traits = { ...draft.traits, clockShiftsS: [...(draft.traits.clockShiftsS ?? []), shiftMs / 1000] };
  };
  learn(before, leapMs);
  learn(after, -leapMs);
}

function cut(samples: Samples, recording: Recording, account: RowAccount): Draft[] {
  const unique = withoutDuplicates(samples, (recording.traits.timeStepS ?? 1) > 1);
  account.used -= samples.length - unique.length;
  account.duplicates += samples.length - unique.length;
  const breaks: Break[] = [{ row: 0 }, ...breaksIn(unique, recording), { row: unique.length }];
  const drafts = breaks.slice(1).map((end, k) => {
    const start = breaks[k];
    const draft = new Draft(sliceSamples(unique, start.row, end.row), recording);
    if (start.note) draft.note(start.note.kind, start.note.message, 0);
    if (end.note) draft.note(end.note.kind, end.note.message, draft.samples.length - 1);
    return draft;
  });
  breaks.forEach(({ clockLeapMs }, k) => {
    if (clockLeapMs) setClockBetween(drafts[k - 1], drafts[k], clockLeapMs);
  });
  return drafts;
}

function setStraysAside(strays: Samples, drafts: Draft[], account: RowAccount): void {
  for (let i = 0; i < strays.length; i++) {
    const row = strays.row?.[i] ?? 0;
    const reason = phrase(
      "its time, {time}, is far from that of the rows around it",
      "su hora, {time}, está lejos de la de las filas vecinas",
      { time: iso(strays.time[i]) },
    );
    account.setAside.push({ from: row, to: row, reason: reason.en, reason_es: reason.es });
    account.used--;
    drafts[0].note("clock-jump", phrase("A row was set aside: {reason}.", "Se apartó una fila: {reason}.", { reason }));
  }
}

function draftsOf(group: Samples, recording: Recording, account: RowAccount): Draft[] {
  const { epochs, strays } = putInOrder(group);
  const parts = epochs.map((epoch) => cut(epoch.samples, recording, account));
  for (let k = 1; k < epochs.length; k++) {
    const back = phrase("The clock went back {lapse}.", "El reloj retrocedió {lapse}.", {
      lapse: duration(epochs[k].setBackMs),
    });
    const message = joinPhrases([back, SPLIT_THERE]);
    const ended = parts[k - 1][parts[k - 1].length - 1];
    ended.note("clock-jump", message, ended.samples.length - 1);
    parts[k][0].note("clock-jump", message, 0);
    setClockBetween(ended, parts[k][0], -epochs[k].setBackMs);
  }
  if (strays) setStraysAside(strays, parts.flat(), account);
  return parts.flat();
}

/** In the order in which they happened, which after a clock was set back is not that of their times. */
function inSequence(groups: Draft[][]): Draft[] {
  const timed = groups.flatMap((drafts) => {
    let at = Number.NEGATIVE_INFINITY;
    return drafts.map((draft) => {
      at = Math.max(at, draft.start);
      return { draft, at };
    });
  });
  return timed.sort((a, b) => a.at - b.at).map(({ draft }) => draft);
}

function concerns({ start, end = start }: QualityNote, draft: Draft, offsetMs: number): boolean {
  return !start || !end || (Date.parse(start) + offsetMs <= draft.end && Date.parse(end) + offsetMs >= draft.start);
}

export function splitRecording(recording: Recording): { drafts: Draft[]; account: RowAccount } {
  const account = { ...recording.account, setAside: [...recording.account.setAside] };
  if (recording.samples.length === 0) return { drafts: [], account };
  const offsetMs = Math.round((recording.settings.clock_offset ?? 0) * 1000);
  const samples = { ...withIdentities(withLostRows(recording).samples, idleGapMs(recording.settings)) };
  if (offsetMs) samples.time = samples.time.map((time) => time + offsetMs);
  roundNumbers(samples);
  const drafts = inSequence(groupsOf(samples).map((group) => draftsOf(group, recording, account)));

  learnRecorders(drafts);

  const latest = new Map<string, Draft>();
  for (const draft of drafts) {
    const { vehicle, run, train } = draft.samples;
    const owner = textAt(vehicle, 0) ?? textAt(run, 0) ?? textAt(train, 0) ?? "";
    const earlier = latest.get(owner);
    latest.set(owner, draft);
    const alongside = earlier !== undefined && earlier.start <= draft.start && draft.start < earlier.end;
    carryStates(draft, alongside ? undefined : earlier);
    draft.first = !earlier || (earlier.first && earlier.samples.speed?.some((kmh) => kmh > MOVING_KMH) === false);
    draft.adopt(recording.quality.filter((note) => concerns(note, draft, offsetMs)));
    if (offsetMs) {
      const message = phrase(
        "{seconds} s were added to the recorder's clock, as the profile states.",
        "Se sumaron {seconds} s al reloj del registrador, como indica el perfil.",
        { seconds: offsetMs / 1000 },
      );
      draft.note("clock-offset", message);
    }
  }
  account.setAside.sort((a, b) => a.from - b.from);
  return { drafts, account };
}
