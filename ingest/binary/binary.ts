import type { Line } from "../../model/line.ts";
import type { Profile } from "../../model/profile.ts";
import type { Recording } from "../../model/run.ts";

export interface BinaryOptions {
  profile?: Profile;
  lineOf(id: string | null): Line | undefined;
}

/** Reads a recorder's own format, known by its content. Undefined for any other file. */
export function readBinary(_bytes: Uint8Array, _name: string, _options: BinaryOptions): Recording | undefined {
  return undefined;
}
