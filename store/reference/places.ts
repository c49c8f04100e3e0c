import { InputError } from "../../model/errors.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { phrase } from "../../model/phrase.ts";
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
    wanted
      ? phrase("The store has no line {wanted}", "El almacén no tiene la línea {wanted}", { wanted })
      : phrase("A place needs its line", "Falta la línea de ese lugar"),
    known.length > 0
      ? phrase("Give one of: {lines}.", "Indique una de estas: {lines}.", { lines: known.join(", ") })
      : phrase("Load one first.", "Cargue antes una línea."),
  );
}

/** SQL that compares a column with a parameter as `labelKey` does. */
export function sameLabel(column: string, parameter: string): string {
  const key = (value: string): string => `ltrim(lower(trim(${value})), '0')`;
  return `(${parameter} IS NULL OR ${key(column)} = ${key(parameter)})`;
}
