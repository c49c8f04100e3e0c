import { settingsOf } from "../../model/assembly-settings.ts";
import { CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "../../model/channels.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Profile } from "../../model/profile.ts";
import { Unanswered } from "../../model/question.ts";
import type { Recording, Traits } from "../../model/run.ts";
import type { Samples } from "../../model/samples.ts";
import { unitNamed } from "../../model/units.ts";
import type { LineOf } from "../cells/values.ts";
import { listOf, quote, unbracketed } from "../cells/words.ts";
import { rowTexts, type Table } from "../table/grid.ts";
import { accountFor, REASON, type Rejects } from "./account.ts";
import { type Body, readColumn } from "./column.ts";
import { fillConstants } from "./constants.ts";
import { settleCoordinates } from "./coordinates.ts";
import { accumulate } from "./distance.ts";
import { readNumberChannel } from "./numbers.ts";
import { whichColumn, whichUnit } from "./questions.ts";
import {
  type Assignment,
  type Assignments,
  assignRoles,
  expectedOf,
  guessRoles,
  isDispensable,
  unitIn,
} from "./roles.ts";
import { wellFormedRows } from "./rows.ts";
import { readStamps, type Stamps } from "./stamps.ts";
import { readCodeChannel, readTextChannel, withEndings } from "./texts.ts";
import { settleTimeline } from "./timeline.ts";
import { widen } from "./variables.ts";

/** How a table was read. It is filled in step by step, so that a refusal leaves what was understood before it. */
export interface Understanding {
  table?: Table;
  roles?: Assignments;
  zone?: string;
  dateOrder?: Profile["date_order"];
}

export interface TableOptions {
  profile: Profile;
  lineOf: LineOf;
  /** The zone to take when neither the profile nor the line gives one. Without it such a file is refused. */
  lastResortZone?: string;
  understanding?: Understanding;
}

const IMPERIAL = new Set(["mi", "yd", "ft", "psi"]);

/** Takes the units from a row of them under the header, and says whether there is one. */
function takeUnitsRow({ grid, headerRow, twoLines }: Table, roles: Assignments, profile: Profile): boolean {
  if (headerRow < 0 || headerRow + 1 >= grid.rows || twoLines) return false;
  const cells = rowTexts(grid, headerRow + 1).map(unbracketed);
  const numbers = NUMBER_NAMES.flatMap((name) => roles[name] ?? []).filter(({ index }) =>
    /\p{L}/u.test(cells[index] ?? ""),
  );
  if (cells.some((cell) => /^[-+]?\d/.test(cell)) || !numbers.some(({ index }) => unitNamed(cells[index])))
    return false;
  for (const column of numbers)
    if (!isDispensable(column) || unitNamed(cells[column.index])) column.unit ??= cells[column.index];
  const clock = roles.time && cells[roles.time.index];
  if (roles.time && clock === "UTC" && !profile.timezone) roles.time.unit ??= "UTC";
  return true;
}

function unrecognised({ file, headings }: Table, role: "time" | "speed", problem: Sentence): Unanswered {
  const remedy = phrase(
    'Name it in a profile, as columns: {example}; "baliza inspect" starts one. The columns are {list}.',
    "Indique cuál es en el perfil del registrador. Las columnas son {list}.",
    { example: `{ ${role}: … }`, list: listOf(headings) },
  );
  return new Unanswered(problem, remedy, { file }, whichColumn(role, headings));
}

function clockOf(table: Table, roles: Assignments): Assignment {
  const clock = roles.time ?? roles.date;
  if (clock) return clock;
  throw unrecognised(
    table,
    "time",
    phrase("no column was recognised as the time", "no se reconoció ninguna columna como la hora"),
  );
}

/** A recorder that counts in miles or psi is unlikely to give km/h, and the values cannot tell. */
function requireSpeedUnit({ file, headings }: Table, roles: Assignments): void {
  if (!roles.speed || roles.speed.unit) return;
  const units = [...Object.values(roles).map(({ unit }) => unit && unitNamed(unit)), ...headings.map(unitIn)];
  const imperial = units.find((unit) => unit && IMPERIAL.has(unit));
  if (!imperial) return;
  throw new Unanswered(
    phrase(
      "the speed has no unit, and another column is in {imperial}",
      "la velocidad no tiene unidad, y otra columna está en {imperial}",
      { imperial },
    ),
    phrase("Give it in a profile, as columns: {example}.", "Indique su unidad en el perfil del registrador.", {
      example: `{ speed: { column: ${quote(roles.speed.heading)}, unit: mph } }`,
    }),
    { file },
    whichUnit(roles.speed, "mph"),
  );
}

function requireSomething(table: Table, samples: Omit<Samples, "time">): void {
  if ([...NUMBER_NAMES, ...CODE_NAMES, "event" as const].some((name) => samples[name] && !name.startsWith("fix_")))
    return;
  throw unrecognised(
    table,
    "speed",
    phrase(
      "no column was recognised as the speed or a position",
      "no se reconoció ninguna columna como la velocidad o la posición",
    ),
  );
}

function timedOnly(rows: Uint32Array, { has, dmy, mdy }: Stamps): [Uint32Array, Stamps] {
  const timed = (_: number, i: number): boolean => has[i] !== 0;
  const kept = dmy.filter(timed);
  return [rows.filter(timed), { has: has.filter(timed), dmy: kept, mdy: mdy === dmy ? kept : mdy.filter(timed) }];
}

function readChannels(
  body: Body,
  roles: Assignments,
  { profile, lineOf }: TableOptions,
  traits: Traits,
): Omit<Samples, "time"> {
  const { rows, table } = body;
  const row = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) row[i] = table.grid.lines[rows[i]];
  const samples: Omit<Samples, "time"> = { length: rows.length, row };
  for (const name of NUMBER_NAMES) {
    const read = readColumn(body, roles[name], (column) => readNumberChannel(body, column, profile.decimal));
    if (read) samples[name] = read.values;
    if (read?.slack) traits.slack = { ...traits.slack, [name]: read.slack };
  }
  if (roles.lat && roles.lon && samples.lat && samples.lon)
    settleCoordinates(body, [roles.lat, samples.lat], [roles.lon, samples.lon]);
  for (const name of CODE_NAMES) {
    const codes = readColumn(body, roles[name], (column) => readCodeChannel(body, column));
    if (codes) samples[name] = codes;
  }
  for (const name of TEXT_NAMES) if (roles[name]) samples[name] = readTextChannel(body, roles[name], lineOf);
  requireSomething(table, samples);
  if (body.endings.some(([, ended]) => ended.length > 0)) samples.event = withEndings(body, samples.event);
  fillConstants(samples, profile, table.file, lineOf);
  return samples;
}

/** The profile without the columns that were not found, which may yet turn up as variables. */
function narrowed(profile: Profile, roles: Assignments): Profile {
  const columns = Object.entries(profile.columns ?? {}).filter(([role]) => role in roles);
  return { ...profile, columns: Object.fromEntries(columns) };
}

/** Reads a table's rows as samples, in file order. */
export function recordingOf(source: Table, options: TableOptions): Recording {
  const { profile, lineOf, understanding = {} } = options;
  const guessed = guessRoles(source.headings, profile);
  Object.assign(understanding, { table: source, roles: guessed });
  let roles = assignRoles(source, guessed.variable ? narrowed(profile, guessed) : profile);
  const rejects: Rejects = new Uint8Array(source.grid.rows);
  let body: Body = {
    table: source,
    rows: wellFormedRows(source, rejects, takeUnitsRow(source, roles, profile)),
    notes: [],
    endings: [],
  };
  const stampsOf = (): Stamps => readStamps(body, clockOf(body.table, roles), roles.time && roles.date, profile);
  let stamps = stampsOf();
  if (stamps.has.includes(0)) {
    for (let i = 0; i < body.rows.length; i++) if (stamps.has[i] === 0) rejects[body.rows[i]] = REASON.time;
    [body.rows, stamps] = timedOnly(body.rows, stamps);
  }
  const { account, notes } = accountFor(
    source,
    { rejects, used: body.rows.length },
    roles,
    clockOf(source, roles),
    expectedOf(profile),
  );
  if (roles.variable && roles.value) {
    const table = widen(body, roles, roles.variable, roles.value);
    const { variable, value, unit, ...columns } = profile.columns ?? {};
    body = { table, rows: Uint32Array.from({ length: table.grid.rows }, (_, row) => row), notes: [], endings: [] };
    Object.assign(understanding, { table, roles: guessRoles(table.headings, { ...profile, columns }) });
    roles = assignRoles(table, { ...profile, columns });
    stamps = stampsOf();
  }
  understanding.roles = roles;
  requireSpeedUnit(body.table, roles);

  const traits: Traits = profile.on_change === undefined ? {} : { onChange: profile.on_change };
  const channels = readChannels(body, roles, options, traits);
  const lineIds = channels.line && channels.line.values.length > 1 ? channels.line.values.slice(1) : [null];
  const lines = lineIds.flatMap((id) => lineOf(id) ?? []);
  const sources = { ...options, clock: clockOf(body.table, roles), date: roles.time && roles.date, lines };
  const timeline = settleTimeline(body, stamps, channels, sources);
  Object.assign(understanding, { zone: timeline.zone, dateOrder: timeline.dateOrder });
  if (timeline.timeStepS) traits.timeStepS = timeline.timeStepS;
  if (roles.odometer && channels.odometer) {
    roles.odometer.per_row = accumulate(body, roles.odometer, roles, channels.odometer, channels.speed, timeline);
  }
  return {
    name: source.file,
    samples: { ...channels, time: timeline.time },
    traits,
    settings: settingsOf(profile),
    quality: [...notes, ...body.notes],
    account,
  };
}
