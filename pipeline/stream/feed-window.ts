/**
 * A vehicle's live events are one endless recording. It is kept as spans, cut between runs, and new events are
 * assembled with only as many spans as they can bear on. The last values of the span before stand in for the past.
 */
import { assembleRuns } from "../../ingest/assemble/assemble.ts";
import { holds } from "../../ingest/assemble/states.ts";
import { nameOf } from "../../ingest/cells/values.ts";
import { idleGapMs, LONGEST_GAP_MS } from "../../ingest/draft/defaults.ts";
import { type FeedEvent, type Row, samplesOf } from "../../ingest/kafka/event-message.ts";
import { assemblySettingsSchema } from "../../model/assembly-settings.ts";
import { NUMBER_NAMES } from "../../model/channels.ts";
import { canonicalJson, runIdOf } from "../../model/digest.ts";
import type { Run } from "../../model/run.ts";
import { sliceSamples, textAt } from "../../model/samples.ts";
import type { StoredPeriod } from "./result.ts";
import type { Judging } from "./shared-folder.ts";
import { reasonOf } from "./source.ts";

/** Events that no run shares with others, and their runs. */
export interface Piece {
  events: FeedEvent[];
  runs: Run[];
  tail: Row;
  /** Why it has no runs. */
  problem?: string;
}

/** A window stops growing here, so that a recorder that never names a new run cannot take all the memory. */
export const MOST_EVENTS = 250_000;
/** A measurement says nothing of the next run once this many events have passed without it. */
const RECENT_EVENTS = 20;
const MEASURED = NUMBER_NAMES.filter((name) => !holds(name));
const SETTINGS = assemblySettingsSchema.strip();

export const serviceOf = (run: Run): string => run.name ?? run.train ?? "";

/** In order of time, then of `row`, then as given, without repeats. */
export function inOrder<E extends FeedEvent>(events: E[]): E[] {
  const seen = new Set<string>();
  return events
    .toSorted((a, b) => a.timeMs - b.timeMs || (a.row ?? 0) - (b.row ?? 0))
    .filter(({ timeMs, text }, i, all) => {
      if (all[i - 1]?.timeMs !== timeMs && seen.size > 0) seen.clear();
      if (seen.size === 0 && all[i + 1]?.timeMs !== timeMs) return true;
      return !seen.has(text) && seen.add(text);
    });
}

function tailOf(events: FeedEvent[], runs: Run[], before?: Row): Row {
  const values = { ...before?.values };
  let onChange = before?.onChange;
  for (const [i, event] of events.entries()) {
    if (i === events.length - RECENT_EVENTS && !onChange) for (const name of MEASURED) delete values[name];
    Object.assign(values, event.values);
    onChange = event.onChange ?? onChange;
  }
  const { event, aspect, driver, ...held } = values;
  // Whether the driver still stands is for assembly to say.
  const last = runs.at(-1)?.samples;
  const driving = last ? textAt(last.driver, last.length - 1) : driver;
  return { timeMs: events[events.length - 1].timeMs, values: driving ? { ...held, driver: driving } : held, onChange };
}

/** Each run's `row` counts through `events` from 1. `joined` says that the first carries on from `before`. */
function assemble(events: FeedEvent[], before: Row | undefined, { resolver, profile }: Judging) {
  const rows = before ? [before, ...events] : events;
  const samples = samplesOf(rows, before ? 0 : 1);
  if (samples.line) samples.line.values = samples.line.values.map((id) => nameOf("line", id, resolver.lineOf));
  const onChange = rows.findLast((row) => row.onChange !== undefined)?.onChange ?? profile?.on_change;
  const recording = {
    name: "the events",
    samples,
    traits: onChange === undefined ? {} : { onChange },
    settings: SETTINGS.parse(profile ?? {}),
    quality: [],
    account: { rows: rows.length, used: rows.length, duplicates: 0, setAside: [] },
  };
  const { runs } = assembleRuns([recording], resolver);
  const first = runs.find((run) => run.samples.row?.[0] === 0);
  const joined = first !== undefined && first.samples.length > 1;
  if (joined) {
    first.samples = sliceSamples(first.samples, 1, first.samples.length) as Run["samples"];
    first.id = runIdOf(first.samples);
  }
  return { runs: runs.filter((run) => joined || run !== first), joined };
}

/** A run's `row` becomes the producer's number for each event, or else its line in the piece's original. */
function cut(events: FeedEvent[], runs: Run[], before?: Row): Piece[] {
  const rowsOf = (run: Run): Uint32Array => run.samples.row as Uint32Array;
  const groups: { from: number; runs: Run[] }[] = [];
  let reach = 0;
  for (const run of runs.toSorted((a, b) => rowsOf(a)[0] - rowsOf(b)[0])) {
    const from = rowsOf(run)[0] - 1;
    if (groups.length === 0) groups.push({ from: 0, runs: [] });
    else if (from >= reach && events[from].timeMs > events[from - 1].timeMs) groups.push({ from, runs: [] });
    groups[groups.length - 1].runs.push(run);
    reach = Math.max(reach, rowsOf(run)[run.samples.length - 1]);
  }
  let tail = before;
  return (groups.length > 0 ? groups : [{ from: 0, runs }]).map(({ from, runs }, index) => {
    for (const run of runs) run.samples.row = rowsOf(run).map((row) => events[row - 1].row ?? row - from);
    const own = events.slice(from, groups[index + 1]?.from);
    tail = tailOf(own, runs, tail);
    return { events: own, runs, tail };
  });
}

function piecesOf(events: FeedEvent[], before: Row | undefined, judging: Judging) {
  try {
    const { runs, joined } = assemble(events, before, judging);
    return { pieces: cut(events, runs, before), joined };
  } catch (error) {
    return { pieces: cut(events, [], before).map((piece) => ({ ...piece, problem: reasonOf(error) })), joined: false };
  }
}

export interface Feed {
  spans: StoredPeriod[];
  pending: FeedEvent[];
  load(span: StoredPeriod): Promise<FeedEvent[]>;
}

/** The pieces around the pending event at `timeMs`. They hold whole spans, and every pending event among them. */
export async function windowAt(timeMs: number, { spans, pending, load }: Feed, judging: Judging): Promise<Piece[]> {
  const reachMs = Math.max(LONGEST_GAP_MS, idleGapMs(judging.profile ?? {}));
  let low = spans.findLastIndex(({ to }) => to < timeMs) + 1;
  let high = spans[low]?.from <= timeMs ? low + 1 : low;
  for (;;) {
    const [after, until] = [spans[low - 1]?.to ?? -Infinity, spans[high]?.from ?? Infinity];
    const fresh = pending.filter((event) => event.timeMs > after && event.timeMs < until);
    const events = inOrder((await Promise.all(spans.slice(low, high).map(load))).flat().concat(fresh));
    const { pieces, joined } = piecesOf(events, spans[low - 1]?.tail, judging);

    // Rows of one service are one run unless something parts them, and unnamed rows may take a neighbour's name.
    const growing = pieces.filter((piece) => fresh.some((event) => within(piece, event)));
    const bearsOn = ({ from, to, services }: StoredPeriod): boolean =>
      growing.some(({ events, runs }) => {
        if (from - events[events.length - 1].timeMs > reachMs || events[0].timeMs - to > reachMs) return false;
        const [own, other] = [runs.map(serviceOf), services].map((names) => (names.length > 0 ? names : [""]));
        return own.some((name) => name === "" || other.includes(name) || other.includes(""));
      });
    const [first, last] = [spans.findIndex(bearsOn), spans.findLastIndex(bearsOn)];
    const inherits = canonicalJson(pieces[pieces.length - 1].tail) !== canonicalJson(spans[high - 1]?.tail ?? null);
    const earlier = joined || (first >= 0 && first < low);
    const later = high < spans.length && (inherits || last >= high);
    if (earlier && events.length + spans[low - 1].rows <= MOST_EVENTS) low--;
    else if (later && events.length + spans[high].rows <= MOST_EVENTS) high++;
    else return pieces;
  }
}

export function within({ events }: Piece, { timeMs }: Row): boolean {
  return timeMs >= events[0].timeMs && timeMs <= events[events.length - 1].timeMs;
}
