import type { InspectedColumn, InspectedRun, Inspection } from "../ingest/inspect/inspect.ts";
import { settingText } from "../ingest/inspect/starter-profile.ts";
import { NUMBER_CHANNELS, type NumberChannelName } from "../model/channels.ts";
import type { Question } from "../model/question.ts";
import type { RowAccount } from "../model/run.ts";
import { tableText } from "./table.ts";
import { count, folded, pkText, printable } from "./text.ts";

const MOST_RUNS = 40;
const MOST_NOTES = 20;
const MOST_PLACES = 8;

function aligned([headings, ...rows]: string[][]): string[] {
  return tableText(headings, rows)
    .trimEnd()
    .split("\n")
    .map((line) => `  ${line}`);
}

function atMost(lines: string[], most: number): string[] {
  return lines.length > most ? [...lines.slice(0, most), `  and ${lines.length - most} more; --json lists all`] : lines;
}

function columnRow({ heading, role, unit, per_row, examples, suggested_role }: InspectedColumn): string[] {
  const usual = NUMBER_CHANNELS[role as NumberChannelName]?.unit;
  const reading = [role, unit ? `in ${unit}` : usual && `taken as ${usual}`, per_row && "for each row"]
    .filter(Boolean)
    .join(" ");
  return [
    heading || "(no heading)",
    reading || (suggested_role ? `not read (${suggested_role}?)` : "not read"),
    examples.join(" | "),
  ];
}

function accountLines({ rows, used, duplicates, setAside }: RowAccount): string[] {
  const reasons = [...new Set(setAside.map(({ reason }) => reason))].map((reason) => {
    const own = setAside.filter((rows) => rows.reason === reason);
    const size = own.reduce((sum, { from, to }) => sum + to - from + 1, 0);
    const places = own.slice(0, MOST_PLACES).map(({ from, to }) => (from === to ? from : `${from}-${to}`));
    return `  ${size} ${reason}: line${size > 1 ? "s" : ""} ${places.join(", ")}${own.length > MOST_PLACES ? ", …" : ""}`;
  });
  const [kept, twice, aside] = [used, duplicates, rows - used - duplicates].map((n) => n.toLocaleString("en"));
  return [`${count(rows, "row")}: ${kept} used, ${twice} duplicate, ${aside} set aside`, ...reasons];
}

function runRow(run: InspectedRun): string[] {
  const [start, end] = [run.start, run.end].map((time) => time.slice(0, 19).replace("T", " "));
  const place =
    run.pk_start === null || run.pk_end === null ? "not located" : `${pkText(run.pk_start)} to ${pkText(run.pk_end)}`;
  const ending = end.slice(0, 10) === start.slice(0, 10) ? end.slice(11) : end;
  return [
    run.vehicle ?? "-",
    run.train ?? "-",
    start,
    ending,
    String(run.rows),
    place,
    run.top_speed?.toFixed(0) ?? "-",
  ];
}

function timeLine({ timezone, timezone_assumed, date_order }: Inspection): string[] {
  const order = date_order ? [`Dates have the ${date_order === "dmy" ? "day" : "month"} first.`] : [];
  if (!timezone_assumed) return timezone ? [`Times with no offset are in ${timezone}.`, ...order] : order;
  return [
    "Times have no offset and are shown as written. To check the file, give timezone in the line or the profile.",
    ...order,
  ];
}

function questionLines(title: string, questions: Question[]): string[] {
  const lines = questions.flatMap((question) => [
    folded(question.text.en, 2),
    `    ${printable(settingText(question))}`,
  ]);
  return lines.length > 0 ? [title, ...lines] : [];
}

/** An inspection for a person to read. */
export function inspectionText(inspection: Inspection): string {
  const { file, format, columns, channels, account, runs, unknown_events } = inspection;
  const notes = [...inspection.quality, ...runs.flatMap(({ quality }) => quality)].map(({ kind, message }) =>
    folded(`${kind}: ${message}`, 2),
  );
  const recorder = runs[0]?.recorder.map(({ en }) => folded(en, 2)) ?? [];
  const runTable = aligned([["vehicle", "train", "start (UTC)", "end", "rows", "pk", "top km/h"], ...runs.map(runRow)]);
  const sections = [
    format ? [printable(`${file}: ${format}`)] : [],
    columns.length > 0 ? aligned([["column", "read as", "examples"], ...columns.map(columnRow)]) : [],
    columns.length === 0 && channels.length > 0 ? [`Channels: ${channels.join(", ")}`] : [],
    timeLine(inspection),
    unknown_events.length > 0
      ? [`Events that no built-in rule knows: ${unknown_events.map((name) => JSON.stringify(name)).join(", ")}`]
      : [],
    account ? accountLines(account) : [],
    runs.length > 0 ? [count(runs.length, "run"), ...atMost(runTable, MOST_RUNS + 2)] : [],
    recorder.length > 0 ? [`What the recorder${runs.length > 1 ? " of the first run" : ""} can tell`, ...recorder] : [],
    notes.length > 0 ? ["Quality", ...atMost([...new Set(notes)], MOST_NOTES)] : [],
    questionLines(
      "To answer in a profile",
      inspection.questions.filter(({ required }) => required),
    ),
    questionLines(
      "Proposed from the values",
      inspection.questions.filter(({ required }) => !required),
    ),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : [])).join("\n");
}
