/** Issued reports. Their rows and files are only ever added. */

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { sha256 } from "../model/digest.ts";
import { phrase } from "../model/phrase.ts";
import { damaged } from "./core/damage.ts";
import type { Reader } from "./core/duckdb.ts";
import { temporaryPath, writeDurably } from "./core/files.ts";
import type { Store } from "./core/store.ts";

export interface IssuedFile {
  name: string;
  sha256: string;
  bytes: number;
}

export interface IssuedReport {
  id: string;
  schedule: string;
  period_from: string;
  period_to: string;
  revision: number;
  figures_digest: string;
  files: IssuedFile[];
  issued_at: string;
}

export const issuedPath = (folder: string, digest: string): string => join(folder, "reports", digest);

/** The latest first. */
export async function listIssued(sql: Reader): Promise<IssuedReport[]> {
  const rows = await sql.rows<Omit<IssuedReport, "files"> & { files: string }>(
    "FROM issued_reports ORDER BY period_from DESC, schedule, revision DESC",
  );
  return rows.map((row) => ({ ...row, files: JSON.parse(row.files) }));
}

export async function keepIssuedFile(store: Store, name: string, bytes: Uint8Array): Promise<IssuedFile> {
  const file = { name, sha256: sha256(bytes), bytes: bytes.length };
  await writeDurably(issuedPath(store.folder, file.sha256), bytes, temporaryPath(store.folder));
  return file;
}

export async function readIssuedFile(store: Store, digest: string): Promise<Uint8Array> {
  const path = issuedPath(store.folder, digest.replace(/[^0-9a-f]/g, ""));
  const bytes = await readFile(path).catch(() => undefined);
  if (!bytes || sha256(bytes) !== digest)
    throw damaged(
      phrase("report file {digest} is missing or altered", "el fichero de informe {digest} falta o se ha alterado", {
        digest,
      }),
    );
  return bytes;
}
