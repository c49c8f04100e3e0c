import { InputError } from "../../model/errors.ts";

export const FORMAT_VERSION = 1;

/** A message that gives no version is of version 1, for ever. */
export function checkVersion(version: unknown): void {
  if (version === undefined || version === FORMAT_VERSION) return;
  throw new InputError(
    `The message is of version ${JSON.stringify(version).slice(0, 20)}, and this Baliza reads version ${FORMAT_VERSION}`,
    "Upgrade Baliza, then publish it again.",
  );
}
