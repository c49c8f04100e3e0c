import { existsSync, readdirSync, statSync } from "node:fs";
import type { Command } from "commander";
import type { ReferenceFiles } from "../store/reference/files.ts";
import { repeated } from "./command.ts";

type Path = (value: string) => string;

const isLineFolder = (path: string): boolean =>
  statSync(path).isDirectory() && readdirSync(path).some((name) => /\.(ya?ml|json)$/i.test(name));

/** The flags that give `ReferenceFiles`, but for the profile. */
export function referenceOptions(command: Command, path: Path): Command {
  const pathOrId = (value: string): string =>
    existsSync(path(value)) && (/[./\\]/.test(value) || isLineFolder(path(value))) ? path(value) : value;
  return command
    .option(
      "--line <file>",
      "line data, YAML or JSON, or a folder of such files; or the id of a line in the store",
      repeated(pathOrId),
    )
    .option("--train <file>", "train document, YAML or JSON", repeated(path))
    .option("--ltv <file>", "table of temporary speed restrictions", repeated(path))
    .option("--orders <file>", "table of orders (telefonemas)", repeated(path))
    .option("--timetable <file>", "timetable: a GTFS feed, or a table of trains and their stops", repeated(path))
    .option("--aspects <file>", "table of the aspects that signals showed, from the signalling's log", repeated(path))
    .option("--rulebook <id|file>", "a rulebook's id, or an operator's file (default: the line's)", pathOrId);
}

export function profileOption(command: Command, path: Path): Command {
  return command.option("--profile <file>", "how the recorder's export maps to the channels", path);
}

export function rosterOption(command: Command, path: Path): Command {
  return command.option("--roster <file>", "table of drivers' line knowledge and certificates", repeated(path));
}

export function referencePaths(files: ReferenceFiles): string[] {
  const { line, train, ltv, orders, roster, timetable, aspects, rulebook, profile } = files;
  return [line, train, ltv, orders, roster, timetable, aspects, rulebook, profile]
    .flat()
    .filter((path) => path !== undefined);
}
