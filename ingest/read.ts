import { type Profile, profileFor } from "../model/profile.ts";
import type { Recording } from "../model/run.ts";
import { readBinary } from "./binary/binary.ts";
import { unpack } from "./input.ts";
import { recordingOf, type TableOptions } from "./recording/from-table.ts";
import { expectedOf } from "./recording/roles.ts";
import { openTable } from "./table/open.ts";

export type ReadOptions = Omit<TableOptions, "profile"> & { profile?: Profile };

/** Reads one file, in any format that Baliza knows, as its rows in file order. */
export async function readRecording(bytes: Uint8Array, name: string, options: ReadOptions): Promise<Recording> {
  const content = unpack(bytes, name);
  const profile = profileFor(options.profile ?? {}, name);
  const own = { ...options, profile };
  return readBinary(content, name, own) ?? recordingOf(await openTable(content, name, expectedOf(profile)), own);
}
