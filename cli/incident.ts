import type { Command } from "commander";
import type { Incident, Investigation, Moment } from "../analytics/investigation/shapes.ts";
import { localText } from "../model/time-zone.ts";
import { tableText } from "./table.ts";
import { folded, pkText, printable } from "./text.ts";

export function incidentOptions(command: Command): Command {
  return command
    .option("--train <number>", "the train")
    .option("--vehicle <id>", "the vehicle")
    .option("--line <id>", "the line")
    .option("--pk <pk>", "the place, as 84.413 or 84+413")
    .option("--time <time>", "as 2024-03-12T11:00; with no offset, in the line's zone")
    .option("--run <id>", "a stored run; with no time or pk, around its worst finding")
    .option("--case <id>", "a saved case, with its notes and its conclusion")
    .option("--offset <seconds>", "added to the recorder's time to give the signalling's; for any run, as ID:12,ID:-3")
    .option("--minutes <n>", "how long before and after to show (default: 5)")
    .option("--km <n>", "how near another train must have come (default: 10)");
}

export function incidentOf({
  case: saved,
  run,
  train,
  vehicle,
  line,
  pk,
  time,
  minutes,
  km,
  offset,
}: Incident): Incident {
  return { case: saved, run, train, vehicle, line, pk, time, minutes, km, offset };
}

export function investigationText(it: Investigation): string {
  const { run, time_zone, timeline, nearby, earlier } = it;
  const local = (time: string): string => localText(time_zone, Date.parse(time));
  const several = new Set(it.trace.sections.map(({ line }) => line)).size > 1;
  const place = ({ line, pk }: Pick<Moment, "line" | "pk">) =>
    pk === null ? null : pkText(pk) + (several ? ` (${line})` : "");
  const where = (moment: Moment) => [local(moment.time).slice(11), place(moment), moment.speed];
  const offset = it.offsets[run.id];
  const reviewed = run.reviewed_verdict === run.verdict ? "" : ` After review: ${run.reviewed_verdict}.`;
  const section = (title: string, headings: string[], rows: unknown[][]): string[] =>
    rows.length > 0 ? [title, tableText(headings, rows)] : [];
  const who = Object.entries({ train: run.train, vehicle: run.vehicle, driver: run.driver, line: run.line });
  const marks: Record<string, string> = { violation: "VIOLATION: ", advisory: "Advisory: ", focus: "▶ " };
  return [
    printable([`Run ${run.id}`, ...who.flatMap(([name, value]) => (value ? `${name} ${value}` : []))].join(", ")),
    `From ${local(it.from)} to ${local(it.to)} (${time_zone}). Verdict of the whole run: ${run.verdict}.${reviewed}\n`,
    ...(offset
      ? [`The signalling's time is the recorder's ${offset > 0 ? "plus" : "less"} ${Math.abs(offset)} s.\n`]
      : []),
    `${it.summary.map(({ en }) => `  -${folded(en, 4).slice(3)}`).join("\n")}\n`,
    ...section(
      "Timeline (between samples, pk and speed are interpolated)",
      [...(offset ? ["signalling"] : []), "time", "pk", "km/h", "limit", "what"],
      timeline.map((entry) => [
        ...(entry.signalling_time ? [local(entry.signalling_time).slice(11)] : []),
        ...where(entry),
        entry.limit,
        (marks[entry.kind] ?? "") + entry.text.en,
      ]),
    ),
    ...section(
      "Other trains, at their nearest",
      ["train", "time", "pk", "km/h", "km apart", "track", "direction", "run"],
      nearby.map(({ run, closest, same_direction }) => [
        ...[run.train, ...where(closest), closest.distance_km, closest.track],
        ...[same_direction ? "same" : "opposite", run.id],
      ]),
    ),
    ...section(
      `Earlier runs at pk ${place(earlier)}`,
      ["time", "train", "km/h", "run"],
      earlier.passages.map(({ time, run, speed }) => [local(time), run.train, speed, run.id]),
    ),
    ...section(
      `Notes of case ${it.case?.id}`,
      ["time", "pk", "km/h", "by", "note"],
      it.case?.notes.map((note) => [...where(note), note.by, note.text]) ?? [],
    ),
    ...(it.case?.conclusion
      ? [printable(`Conclusion, by ${it.case.conclusion.by}`), `${folded(it.case.conclusion.text ?? "", 2)}\n`]
      : []),
  ].join("\n");
}
