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
    .option("--minutes <n>", "how long before and after to show (default: 5)")
    .option("--km <n>", "how near another train must have come (default: 10)");
}

export function incidentOf({ run, train, vehicle, line, pk, time, minutes, km }: Incident): Incident {
  return { run, train, vehicle, line, pk, time, minutes, km };
}

export function investigationText(it: Investigation): string {
  const { run, time_zone, timeline, nearby, earlier } = it;
  const local = (time: string): string => localText(time_zone, Date.parse(time));
  const where = ({ time, pk, speed }: Moment) => [local(time).slice(11), pk === null ? null : pkText(pk), speed];
  const section = (title: string, headings: string[], rows: unknown[][]): string[] =>
    rows.length > 0 ? [title, tableText(headings, rows)] : [];
  const who = Object.entries({ train: run.train, vehicle: run.vehicle, driver: run.driver, line: run.line });
  const marks: Record<string, string> = { violation: "VIOLATION: ", advisory: "Advisory: ", focus: "▶ " };
  return [
    printable([`Run ${run.id}`, ...who.flatMap(([name, value]) => (value ? `${name} ${value}` : []))].join(", ")),
    `From ${local(it.from)} to ${local(it.to)} (${time_zone}). Verdict of the whole run: ${run.verdict}.\n`,
    `${it.summary.map(({ en }) => `  -${folded(en, 4).slice(3)}`).join("\n")}\n`,
    ...section(
      "Timeline (between samples, pk and speed are interpolated)",
      ["time", "pk", "km/h", "limit", "what"],
      timeline.map((entry) => [...where(entry), entry.limit, (marks[entry.kind] ?? "") + entry.text.en]),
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
      `Earlier runs at pk ${pkText(earlier.pk ?? 0)}`,
      ["time", "train", "km/h", "run"],
      earlier.passages.map(({ time, run, speed }) => [local(time), run.train, speed, run.id]),
    ),
  ].join("\n");
}
