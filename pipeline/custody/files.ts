/** The evidence that lies beside the database: originals and issued reports. */

import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { Sql } from "../../store/core/duckdb.ts";
import { originalPath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { issuedPath, listIssued } from "../../store/issued.ts";
import { originalIn } from "../../store/originals.ts";
import type { Fault, Report } from "./problem.ts";
import { pagesOf } from "./tables.ts";

export async function hashFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const part of createReadStream(path)) hash.update(part);
  return hash.digest("hex");
}

async function faultOfFile(path: string, digest: string): Promise<Fault | undefined> {
  const found = await hashFile(path).catch(() => undefined);
  if (found === undefined) return existsSync(path) ? "unreadable" : "removed";
  return found === digest ? undefined : "altered";
}

async function faultOfOriginal(path: string, digest: string): Promise<Fault | undefined> {
  const file = await readFile(path).catch(() => undefined);
  if (!file) return existsSync(path) ? "unreadable" : "removed";
  return (await originalIn(file, digest)) ? undefined : "altered";
}

export async function checkFiles(store: Store, sql: Sql, report: Report, signal?: AbortSignal): Promise<void> {
  for await (const originals of pagesOf<{ sha256: string }>(sql, "originals")) {
    for (const { sha256 } of originals) {
      signal?.throwIfAborted();
      const fault = await faultOfOriginal(originalPath(store.folder, sha256), sha256);
      if (fault) report("original", sha256, fault);
    }
  }
  for (const { id, files } of await listIssued(sql)) {
    for (const { name, sha256 } of files) {
      const fault = await faultOfFile(issuedPath(store.folder, sha256), sha256);
      if (fault) report("report", `${id}/${name}`, fault);
    }
  }
}
