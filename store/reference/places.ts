import { InputError } from "../../model/errors.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import type { Store } from "../core/store.ts";
import { readLibrary } from "./catalogue.ts";

/** The line with this id or name. With neither, the store's only line. */
export async function findLine(store: Store, wanted: string | undefined): Promise<Line> {
  const { lines } = await readLibrary(store);
  const named = (line: Line): boolean =>
    [line.id, line.name].some((it) => labelKey(it ?? "") === labelKey(wanted ?? ""));
  const line = wanted ? lines.find(named) : lines.length === 1 && lines[0];
  if (line) return line;
  const known = lines.slice(0, 30).map(({ id }) => id);
  throw new InputError(
    wanted ? `The store has no line ${wanted}` : "A place needs its line",
    known.length > 0 ? `Give one of: ${known.join(", ")}.` : "Load one first.",
  );
}

/** SQL that compares a column with a parameter as `labelKey` does. */
export function sameLabel(column: string, parameter: string): string {
  const key = (value: string): string => `ltrim(lower(trim(${value})), '0')`;
  return `(${parameter} IS NULL OR ${key(column)} = ${key(parameter)})`;
}
