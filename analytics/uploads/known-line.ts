import { InputError } from "../../model/errors.ts";
import type { Line } from "../../model/line.ts";
import { phrase } from "../../model/phrase.ts";
import { type Library, libraryOf } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";

export function knownLine(library: Library, id: string): Line {
  const line = createResolver(libraryOf({ lines: library.lines })).lineOf(id);
  if (!line)
    throw new InputError(
      phrase("The store has no line {id}", "No hay ninguna línea {id} guardada", { id }),
      phrase("Check its id, or add the line first.", "Revise su número, o añada antes la línea."),
    );
  return line;
}
