import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { ReferenceFiles } from "../store/reference/files.ts";
import { repeated } from "./command.ts";

type Path = (value: string) => string;

/** The flags that give `ReferenceFiles`, but for the profile. */
export function referenceOptions(command: Command, path: Path): Command {
  const pathOrId = (value: string): string => (existsSync(path(value)) && /[./\\]/.test(value) ? path(value) : value);
  return command
    .option("--line <file>", "line data, YAML or JSON; or the id of a line in the store", repeated(pathOrId))
    .option("--train <file>", "train document, YAML or JSON", repeated(path))
    .option("--ltv <file>", "table of temporary speed restrictions", repeated(path))
    .option("--orders <file>", "table of orders (telefonemas)", repeated(path))
    .option("--rulebook <id|file>", "a rulebook's id, or an operator's file (default: the line's)", pathOrId);
}

export function profileOption(command: Command, path: Path): Command {
  return command.option("--profile <file>", "how the recorder's export maps to the channels", path);
}

export function rosterOption(command: Command, path: Path): Command {
  return command.option("--roster <file>", "table of drivers' line knowledge and certificates", repeated(path));
}

export function referencePaths({ line, train, ltv, orders, roster, rulebook, profile }: ReferenceFiles): string[] {
  return [line, train, ltv, orders, roster, rulebook, profile].flat().filter((path) => path !== undefined);
}
