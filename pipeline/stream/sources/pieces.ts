/** Assembles a stretch of one vehicle's events, and cuts it between runs. The tail of what came before stands in for the past. */
import { assembleRuns } from "../../../ingest/assemble/assemble.ts";
import { holds } from "../../../ingest/assemble/states.ts";
import { nameOf } from "../../../ingest/cells/values.ts";
import { rowNumbers } from "../../../ingest/draft/columns.ts";
import { ON_CHANGE } from "../../../ingest/kafka/events/entry.ts";
import { type Events, MARK, markOf, sliceEvents } from "../../../ingest/kafka/events/events.ts";
import { settingsOf } from "../../../model/assembly-settings.ts";
import { CHANNEL_NAMES, CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../../model/channels.ts";
import { runIdOf } from "../../../model/digest.ts";
import type { Sentence } from "../../../model/phrase.ts";
import type { Run } from "../../../model/run.ts";
import { concatSamples, hasValues, type Samples, sliceSamples, textAt, textColumn } from "../../../model/samples.ts";
import type { Tail } from "../ledgers.ts";
import type { Judging } from "../shared-folder.ts";
import { reasonOf } from "./source.ts";

/** Events that no run shares with others, and their runs. */
export interface Piece {
  events: Events;
  /** The times of its first and last events. */
  from: number;
  to: number;
  runs: Run[];
  tail: Tail;
  /** Why it has no runs. */
  problem?: Sentence;
}

/** A measurement says nothing of the next run once this many events have passed without it. */
const RECENT_EVENTS = 20;

function lastSet(values: ArrayLike<number>, from = 0): number {
  const isEmpty = values instanceof Float64Array ? Number.isNaN : (code: number) => code === 0;
  for (let i = values.length - 1; i >= from; i--) if (!isEmpty(values[i])) return i;
  return -1;
}

function onChangeOf(events: Events, before?: Tail): boolean | undefined {
  for (let i = events.samples.length - 1; i >= 0; i--) {
    const said = markOf(events, i, MARK.onChange);
    if (said !== ON_CHANGE.unsaid) return said === ON_CHANGE.yes;
  }
  return before?.onChange;
}

export function tailOf(events: Events, runs: Run[], before?: Tail): Tail {
  const { samples } = events;
  const [values, onChange] = [{ ...before?.values }, onChangeOf(events, before)];
  const recent = onChange ? -1 : samples.length - RECENT_EVENTS;
  for (const name of NUMBER_NAMES) {
    const measured = !holds(name) && recent >= 0;
    const row = samples[name] ? lastSet(samples[name], measured ? recent : 0) : -1;
    if (row >= 0) values[name] = (samples[name] as Float64Array)[row];
    else if (measured) delete values[name];
  }
  for (const name of CODE_NAMES) {
    const code = samples[name]?.[lastSet(samples[name])];
    if (code) values[name] = code;
  }
  for (const name of TEXT_NAMES.filter((it) => it !== "event" && it !== "aspect")) {
    const text = samples[name] && textAt(samples[name], lastSet(samples[name].codes));
    if (text) values[name] = text;
  }
  const { driver, ...held } = values;
  // Whether the driver still stands is for assembly to say.
  const last = runs.at(-1)?.samples;
  const driving = last ? textAt(last.driver, last.length - 1) : driver;
  const logged = new Set(before?.logs);
  for (const code of samples.event?.codes ?? []) if (code !== 0) logged.add(samples.event?.values[code] as string);
  const known = runs.length > 0 ? runs[runs.length - 1].traits.logs : undefined;
  const logs = [...logged].filter((name) => known?.includes(name) ?? true).sort();
  const timeMs = samples.time[samples.length - 1];
  return { timeMs, values: driving ? { ...held, driver: driving } : held, onChange, ...(logs.length > 0 && { logs }) };
}

function rowOf({ timeMs, values }: Tail): Samples {
  const columns = Object.entries(values).map(([name, value]) => {
    if (typeof value === "string") return [name, textColumn([value])];
    return [name, (CODE_NAMES as string[]).includes(name) ? Uint8Array.of(value) : Float64Array.of(value)];
  });
  return { ...Object.fromEntries(columns), length: 1, time: Float64Array.of(timeMs) };
}

/** Without the channels that only the vehicle's other events have, which must not bear on these. */
function recorded(all: Samples): Samples {
  const samples = { ...all };
  for (const name of CHANNEL_NAMES) {
    const column = samples[name];
    if (!column) continue;
    const codes = "codes" in column ? column.codes : column;
    if (codes instanceof Float64Array ? !hasValues(codes) : lastSet(codes) < 0) delete samples[name];
  }
  return samples;
}

/** Each run's `row` counts through `events` from 1. `joined` says that the first carries on from `before`. */
function assemble(events: Events, before: Tail | undefined, { resolver, profile }: Judging) {
  const own = recorded(events.samples);
  const samples = before ? concatSamples([rowOf(before), own]) : own;
  const { length, line } = samples;
  samples.row = before ? rowNumbers(length) : rowNumbers(length + 1).subarray(1);
  if (line) samples.line = { ...line, values: line.values.map((id) => nameOf("line", id, resolver.lineOf)) };
  const onChange = onChangeOf(events, before) ?? profile?.on_change;
  const recording = {
    name: "the events",
    samples,
    traits: { ...(onChange !== undefined && { onChange }), ...(before?.logs && { logs: before.logs }) },
    settings: settingsOf(profile ?? {}),
    quality: [],
    account: { rows: length, used: length, duplicates: 0, setAside: [] },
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
function cut(events: Events, runs: Run[], before?: Tail): Piece[] {
  const { time } = events.samples;
  const rowsOf = (run: Run): Uint32Array => run.samples.row as Uint32Array;
  const groups: { from: number; runs: Run[] }[] = [];
  let reach = 0;
  for (const run of runs.toSorted((a, b) => rowsOf(a)[0] - rowsOf(b)[0])) {
    const from = rowsOf(run)[0] - 1;
    if (groups.length === 0) groups.push({ from: 0, runs: [] });
    else if (from >= reach && time[from] > time[from - 1]) groups.push({ from, runs: [] });
    groups[groups.length - 1].runs.push(run);
    reach = Math.max(reach, rowsOf(run)[run.samples.length - 1]);
  }
  let tail = before;
  return (groups.length > 0 ? groups : [{ from: 0, runs }]).map(({ from, runs }, index) => {
    for (const run of runs) {
      const rows = rowsOf(run).slice();
      for (let i = 0; i < rows.length; i++) {
        const given = markOf(events, rows[i] - 1, MARK.row);
        rows[i] = given < 0 ? rows[i] - from : given;
      }
      run.samples.row = rows;
    }
    const own = sliceEvents(events, from, groups[index + 1]?.from);
    tail = tailOf(own, runs, tail);
    return { events: own, from: time[from], to: tail.timeMs, runs, tail };
  });
}

/** `events` are in order. */
export function piecesOf(events: Events, before: Tail | undefined, judging: Judging) {
  try {
    const { runs, joined } = assemble(events, before, judging);
    return { pieces: cut(events, runs, before), joined };
  } catch (error) {
    const pieces = cut(events, [], before).map((piece): Piece => ({ ...piece, problem: reasonOf(error) }));
    return { pieces, joined: false };
  }
}

/** The last of these events that lies within the piece, or -1. */
export function lastWithin({ from, to }: Piece, { samples: { time } }: Events): number {
  for (let i = time.length - 1; i >= 0; i--) if (time[i] >= from && time[i] <= to) return i;
  return -1;
}

/** Whether the events say where the train is. Otherwise it is placed by its stops, or from where it started. */
export const isPlaced = ({ samples }: Events): boolean => hasValues(samples.pk) || hasValues(samples.lat);
