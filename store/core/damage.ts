import { InputError } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";

export function damaged(what: Sentence | string): InputError {
  return new InputError(
    phrase("The store is damaged: {what}", "El almacén está dañado: {what}", { what }),
    phrase(
      "Run `baliza verify`, and restore a backup.",
      "Pida a quien administra Baliza que lo verifique y restaure una copia de seguridad.",
    ),
  );
}
