import { InputError } from "../../model/errors.ts";

export function damaged(what: string): InputError {
  return new InputError(`The store is damaged: ${what}`, "Run `baliza verify`, and restore a backup.");
}
