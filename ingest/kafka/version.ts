import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";

export const FORMAT_VERSION = 1;

/** A message that gives no version is of version 1, for ever. */
export function checkVersion(version: unknown): void {
  if (version === undefined || version === FORMAT_VERSION) return;
  throw new InputError(
    phrase(
      "The message is of version {given}, and this Baliza reads version {known}",
      "El mensaje es de la versión {given}, y esta Baliza lee la {known}",
      { given: JSON.stringify(version).slice(0, 20), known: FORMAT_VERSION },
    ),
    phrase("Upgrade Baliza, then publish it again.", "Actualice Baliza y vuelva a publicarlo."),
  );
}
