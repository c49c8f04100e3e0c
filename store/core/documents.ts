import { canonicalJson, sha256 } from "../../model/digest.ts";
import { phrase } from "../../model/phrase.ts";
import { damaged } from "./damage.ts";
import type { Reader } from "./duckdb.ts";
import type { DocumentRecord } from "./records.ts";
import type { Transaction } from "./transaction.ts";

const made = new WeakMap<object, DocumentRecord>();

/** A line is shared by thousands of runs, so each object is hashed once. It must not change afterwards. */
export function documentOf(kind: string, value: object): DocumentRecord {
  let document = made.get(value);
  if (!document) {
    const body = canonicalJson(value);
    document = { id: sha256(body), kind, body };
    made.set(value, document);
  }
  return document;
}

export function distinctDocuments(documents: DocumentRecord[]): DocumentRecord[] {
  return [...new Map(documents.map((document) => [document.id, document])).values()];
}

export async function saveDocuments(tx: Transaction, documents: DocumentRecord[]): Promise<void> {
  const distinct = distinctDocuments(documents);
  if (distinct.length === 0) return;
  const known = await tx.rows<{ id: string }>("SELECT id FROM documents WHERE id IN (SELECT unnest($ids))", {
    ids: distinct.map(({ id }) => id),
  });
  const knownIds = new Set(known.map(({ id }) => id));
  const fresh = distinct.filter(({ id }) => !knownIds.has(id));
  await tx.insert("documents", fresh);
  for (const { id, kind } of fresh) tx.log({ kind: "document", subject: `${kind}/${id}`, digest: id });
}

const CACHED_DOCUMENTS = 256;
const parsed = new Map<string, unknown>();

/** The same id gives the same object, which lets the rules reuse what they prepared from it. */
export async function readDocument<T>(sql: Reader, id: string): Promise<T> {
  let value = parsed.get(id);
  if (value === undefined) {
    const [row] = await sql.rows<{ body: string }>("SELECT body FROM documents WHERE id = $id", { id });
    if (!row || sha256(row.body) !== id)
      throw damaged(phrase("document {id} is missing or altered", "el documento {id} falta o se ha alterado", { id }));
    value = JSON.parse(row.body);
  }
  parsed.delete(id);
  parsed.set(id, value);
  if (parsed.size > CACHED_DOCUMENTS) parsed.delete(parsed.keys().next().value as string);
  return value as T;
}
