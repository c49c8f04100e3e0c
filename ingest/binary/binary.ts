import type { Recording } from "../../model/run.ts";
import { isAsfaCls, readAsfaCls } from "./asfa-cls.ts";
import { asfaCsvSeparator, readAsfaCsv } from "./asfa-csv.ts";
import type { BinaryOptions } from "./builder.ts";
import { isEtcs, readEtcs } from "./etcs.ts";

/** Reads a recorder's own format, known by its content. Undefined for any other file. */
export function readBinary(content: Uint8Array, name: string, options: BinaryOptions): Recording | undefined {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (isAsfaCls(bytes)) return readAsfaCls(bytes, name, options);
  const separator = asfaCsvSeparator(bytes);
  if (separator) return readAsfaCsv(bytes, name, separator, options);
  return isEtcs(bytes, name) ? readEtcs(bytes, name, options) : undefined;
}
