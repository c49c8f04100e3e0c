import { CHANNEL_NAMES, EVENTS } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import type { Profile, Role } from "../../model/profile.ts";
import type { QualityNote, Recording, RowAccount, Run, RunIdentity } from "../../model/run.ts";
import { assembleRuns } from "../assemble/assemble.ts";
import { type ReadOptions, readRecording } from "../read.ts";
import type { Understanding } from "../recording/from-table.ts";
import { cellText, widthOf } from "../table/grid.ts";

export interface InspectedColumn {
  heading: string;
  /** Null for a column that is not read. */
  role: Role | null;
  found_by: string | null;
  unit: string | null;
  per_row: boolean;
  examples: string[];
}

export interface InspectedRun extends RunIdentity {
  id: string;
  rows: number;
  start: string;
  end: string;
  pk_start: number | null;
  pk_end: number | null;
  top_speed: number | null;
  quality: QualityNote[];
}

/** What was understood of a file, as `inspect --json` prints it. */
export interface Inspection {
  file: string;
  format: string | null;
  columns: InspectedColumn[];
  channels: string[];
  /** Values of `event` that no built-in rule knows. */
  unknown_events: string[];
  /** Of the times with no offset. */
  timezone: string | null;
  /** Nothing gave a zone, so UTC stood in; a check would refuse the file. */
  timezone_assumed: boolean;
  date_order: Profile["date_order"] | null;
  account: RowAccount | null;
  quality: QualityNote[];
  runs: InspectedRun[];
  /** Why reading stopped, where it did. The rest is what was understood until then. */
  refusal: string | null;
}

/** Another name of UTC, which tells the stand-in from a zone that was given. */
const STAND_IN_ZONE = "Etc/Universal";
const EXAMPLES = 3;
const EXAMPLE_ROWS = 2000;

function columnsOf({ table, roles = {} }: Understanding, recording?: Recording): InspectedColumn[] {
  if (!table) return [];
  const { grid, headerRow, headings } = table;
  const columns = headings.map((heading, index) => {
    const examples = new Set<string>();
    const end = Math.min(grid.rows, headerRow + 1 + EXAMPLE_ROWS);
    for (let row = headerRow + 1; row < end && examples.size < EXAMPLES; row++) {
      const text = widthOf(grid, row) > 1 && cellText(grid, row, index).slice(0, 40);
      if (text && text !== heading) examples.add(text);
    }
    const dropped = (role: Role): boolean => Boolean(recording && role !== "date" && !(role in recording.samples));
    const own = Object.values(roles).find((column) => column.index === index && !dropped(column.role));
    const found = { role: own?.role ?? null, found_by: own?.by ?? null, unit: own?.unit ?? null };
    return { heading, ...found, per_row: Boolean(own?.per_row), examples: [...examples] };
  });
  return columns.filter(({ heading, examples }) => heading || examples.length > 0);
}

function summaryOf({ id, name, train, vehicle, driver, line, samples, quality }: Run): InspectedRun {
  const top = samples.speed.reduce((most, speed) => (Number.isNaN(speed) ? most : Math.max(most, speed)), -1);
  return {
    ...{ id, name, train, vehicle, driver, line },
    rows: samples.length,
    start: new Date(samples.time[0]).toISOString(),
    end: new Date(samples.time[samples.length - 1]).toISOString(),
    pk_start: samples.pk?.find(Number.isFinite) ?? null,
    pk_end: samples.pk?.findLast(Number.isFinite) ?? null,
    top_speed: top < 0 ? null : top,
    quality,
  };
}

/** Reads a file as a check would, and says how. A refusal is part of the answer, and is not thrown. */
export async function inspectRecording(
  bytes: Uint8Array,
  file: string,
  options: Pick<ReadOptions, "profile" | "lineOf">,
): Promise<Inspection> {
  const understanding: Understanding = {};
  let recording: Recording | undefined;
  let assembled: { runs: Run[]; accounts: RowAccount[] } | undefined;
  let refusal: string | null = null;
  try {
    recording = await readRecording(bytes, file, { ...options, understanding, lastResortZone: STAND_IN_ZONE });
    assembled = assembleRuns([recording], options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    refusal = error.message;
  }
  const assumed = understanding.zone === STAND_IN_ZONE;
  return {
    file,
    format: understanding.table?.format ?? (recording ? "a recorder's own format" : null),
    columns: columnsOf(understanding, recording),
    channels: CHANNEL_NAMES.filter((name) => recording?.samples[name]),
    unknown_events:
      recording?.samples.event?.values
        .filter((name) => /^(?!balise:|unknown:)./.test(name) && !Object.hasOwn(EVENTS, name))
        .slice(0, 50) ?? [],
    timezone: assumed ? "UTC" : (understanding.zone ?? null),
    timezone_assumed: assumed,
    date_order: understanding.dateOrder ?? null,
    account: assembled?.accounts[0] ?? recording?.account ?? null,
    quality: recording?.quality ?? [],
    runs: assembled?.runs.map(summaryOf) ?? [],
    refusal,
  };
}
