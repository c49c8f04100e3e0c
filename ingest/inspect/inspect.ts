import { CHANNEL_NAMES, EVENTS } from "../../model/channels.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Profile, Role } from "../../model/profile.ts";
import type { Question } from "../../model/question.ts";
import type { QualityNote, Recording, RowAccount, Run, RunIdentity } from "../../model/run.ts";
import type { AssemblyOptions } from "../assemble/assemble.ts";
import { describeRecorder } from "../assemble/recorders.ts";
import type { Understanding } from "../recording/from-table.ts";
import { whichColumn } from "../recording/questions.ts";
import { signatureOf } from "../signature.ts";
import { cellText, widthOf } from "../table/grid.ts";
import { suggestRoles } from "./guess.ts";
import { proposalsFor } from "./proposals.ts";
import { rehearse, STAND_IN_ZONE } from "./rehearse.ts";
import { type Trace, traceOf } from "./trace.ts";

export interface InspectedColumn {
  heading: string;
  /** Null for a column that is not read. */
  role: Role | null;
  found_by: string | null;
  unit: string | null;
  per_row: boolean;
  examples: string[];
  /** For a column that is not read: what its values look like. */
  suggested_role: Role | null;
}

export interface InspectedRun extends RunIdentity {
  id: string;
  rows: number;
  start: string;
  end: string;
  pk_start: number | null;
  pk_end: number | null;
  top_speed: number | null;
  /** What its recorder can tell, a sentence for each fact. */
  recorder: Sentence[];
  quality: QualityNote[];
}

/** What was understood of a file, as `inspect --json` prints it. */
export interface Inspection {
  file: string;
  format: string | null;
  format_es: string | null;
  /** The same for all files with these headings. */
  signature: string | null;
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
  refusal_es: string | null;
  /** What must be answered before the file can be checked, and then what its values propose. */
  questions: (Question & { required: boolean })[];
  /** The first run's speed, with each open question given its likeliest answer. Only where `tracePoints` asks for it. */
  trace?: Trace | null;
}

export interface InspectOptions extends AssemblyOptions {
  profile?: Profile;
  tracePoints?: number;
}

const EXAMPLES = 3;
const EXAMPLE_ROWS = 2000;

function columnsOf({ table, roles = {} }: Understanding, recording?: Recording): InspectedColumn[] {
  if (!table) return [];
  const { grid, headerRow, headings } = table;
  const suggested = suggestRoles(table, roles);
  const columns = headings.map((heading, index) => {
    const examples = new Set<string>();
    const end = Math.min(grid.rows, headerRow + 1 + EXAMPLE_ROWS);
    for (let row = headerRow + 1; row < end && examples.size < EXAMPLES; row++) {
      const text = widthOf(grid, row) > 1 && cellText(grid, row, index).slice(0, 40);
      if (text && !` ${heading} `.includes(` ${text} `)) examples.add(text);
    }
    const dropped = (role: Role): boolean => Boolean(recording && role !== "date" && !(role in recording.samples));
    const own = Object.values(roles).find((column) => column.index === index && !dropped(column.role));
    const found = { role: own?.role ?? null, found_by: own?.by ?? null, unit: own?.unit ?? null };
    return {
      heading,
      ...found,
      per_row: Boolean(own?.per_row),
      examples: [...examples],
      suggested_role: suggested.get(index) ?? null,
    };
  });
  return columns.filter(({ heading, examples }) => heading || examples.length > 0);
}

function summaryOf(run: Run): InspectedRun {
  const { id, name, train, vehicle, driver, line, samples, quality } = run;
  const top = samples.speed.reduce((most, speed) => (Number.isNaN(speed) ? most : Math.max(most, speed)), -1);
  return {
    ...{ id, name, train, vehicle, driver, line },
    rows: samples.length,
    start: new Date(samples.time[0]).toISOString(),
    end: new Date(samples.time[samples.length - 1]).toISOString(),
    pk_start: samples.pk?.find(Number.isFinite) ?? null,
    pk_end: samples.pk?.findLast(Number.isFinite) ?? null,
    top_speed: top < 0 ? null : top,
    recorder: describeRecorder(run),
    quality,
  };
}

/** For each column that looks like a channel, unless a question already asks for that one. */
function columnProposals(columns: InspectedColumn[], asked: Question[]): Question[] {
  const headings = columns.map(({ heading }) => heading);
  return columns.flatMap(({ heading, suggested_role: role }) =>
    role && !asked.some(({ about, setting }) => about === "column" && setting[1] === role)
      ? [{ ...whichColumn(role, headings), suggested: heading }]
      : [],
  );
}

const isKnown = (event: string): boolean =>
  /^(balise:|unknown:|$)/.test(event) || event.split("+").every((part) => Object.hasOwn(EVENTS, part));

/** Reads a file as a check would, and says how. A refusal is part of the answer, and is not thrown. */
export async function inspectRecording(bytes: Uint8Array, file: string, options: InspectOptions): Promise<Inspection> {
  const { first, last, questions } = await rehearse(bytes, file, options);
  const { understanding, recording, assembled, refusal } = first;
  const assumed = understanding.zone === STAND_IN_ZONE;
  const format =
    understanding.table?.described ??
    (recording && phrase("a recorder's own format", "formato propio de un registrador"));
  const runs = last.assembled?.runs ?? [];
  const columns = understanding.table
    ? columnsOf(understanding, recording)
    : columnsOf(last.understanding, last.recording);
  const proposals = [
    ...columnProposals(columns, questions),
    ...(last.recording ? proposalsFor(last.recording, runs, last.understanding.roles ?? {}, last.profile) : []),
  ];
  return {
    file,
    format: format?.en ?? null,
    format_es: format?.es ?? null,
    signature: await signatureOf(bytes, file),
    columns,
    channels: CHANNEL_NAMES.filter((name) => recording?.samples[name]),
    unknown_events: recording?.samples.event?.values.filter((name) => !isKnown(name)).slice(0, 50) ?? [],
    timezone: assumed ? "UTC" : (understanding.zone ?? null),
    timezone_assumed: assumed,
    date_order: understanding.dateOrder ?? null,
    account: assembled?.accounts[0] ?? recording?.account ?? null,
    quality: recording?.quality ?? [],
    runs: assembled?.runs.map(summaryOf) ?? [],
    refusal: refusal?.sentence.en ?? null,
    refusal_es: refusal?.sentence.es ?? null,
    questions: [
      ...questions.map((it) => ({ ...it, required: true })),
      ...proposals.map((it) => ({ ...it, required: false })),
    ],
    ...(options.tracePoints && { trace: runs[0] ? traceOf(runs[0].samples, options.tracePoints) : null }),
  };
}
