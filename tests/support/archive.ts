import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { scratch } from "./cli.ts";

/** A copy of a store that is kept in tests/store/ as its release wrote it. */
export function releasedStore(name) {
  return scratch(unzipSync(readFileSync(new URL(`../store/${name}.zip`, import.meta.url))));
}
