import type { AspectChange } from "../../model/aspect-log.ts";
import type { Line } from "../../model/line.ts";
import { documentOf, readDocument } from "../core/documents.ts";
import type { Reader } from "../core/duckdb.ts";
import type { DocumentRecord } from "../core/records.ts";
import type { Choices } from "./library.ts";
import type { FullReference } from "./resolver.ts";

/** Names the documents that a run was judged with. */
export interface ReferenceManifest {
  line: string;
  /** The other lines that it went over, one document each. */
  lines?: string[];
  train?: string;
  ltvs?: string;
  orders?: string;
  aspects?: string;
  roster?: string;
  /** A built-in rulebook's id. */
  rulebook?: string;
  rulebook_file?: string;
  /** So that a recheck honours them. */
  choices: Choices;
}

/** The manifest comes first. */
export function referenceDocuments(reference: FullReference, choices: Choices): DocumentRecord[] {
  const documents: DocumentRecord[] = [];
  const keep = (kind: string, value: object | undefined): string | undefined =>
    value && documents[documents.push(documentOf(kind, value)) - 1].id;
  const { line, lines, train, ltvs, orders, aspects, roster, rulebook } = reference;
  const manifest: ReferenceManifest = {
    line: keep("line", line) as string,
    lines: lines?.map((other) => keep("line", other) as string),
    train: keep("train", train),
    ltvs: keep("ltvs", ltvs),
    orders: keep("orders", orders),
    aspects: keep("aspects", aspects),
    roster: keep("roster", roster),
    ...(typeof rulebook === "string" ? { rulebook } : { rulebook_file: keep("rulebook", rulebook) }),
    choices,
  };
  return [documentOf("manifest", manifest), ...documents];
}

/** The reference data behind a judgement or finding, as it was then. */
export async function readReference(sql: Reader, manifestId: string): Promise<FullReference> {
  const manifest = await readDocument<ReferenceManifest>(sql, manifestId);
  const read = async <T>(id: string | undefined): Promise<T | undefined> => (id ? readDocument<T>(sql, id) : undefined);
  const lines: Line[] = [];
  for (const id of manifest.lines ?? []) lines.push(await readDocument(sql, id));
  return {
    line: await readDocument(sql, manifest.line),
    ...(manifest.lines && { lines }),
    train: await read(manifest.train),
    ltvs: await read(manifest.ltvs),
    orders: await read(manifest.orders),
    ...(manifest.aspects && { aspects: await read<AspectChange[]>(manifest.aspects) }),
    roster: await read(manifest.roster),
    rulebook: manifest.rulebook ?? (await read(manifest.rulebook_file)),
  };
}
