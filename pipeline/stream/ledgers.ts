/** Small JSON files in which workers note what they have stored, so that late rows can be judged with the earlier ones. */
import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { sha256 } from "../../model/digest.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import { hasOriginal } from "../../store/originals.ts";
import type { StoredPeriod } from "./result.ts";
import { type SharedFolder, textOf } from "./shared-folder.ts";

/** One worker at a time keeps it up to date. */
export interface Ledger<T> {
  value: T | undefined;
  /** Writes `value`, and fails if another worker has written the file since this one read it. */
  save(): Promise<void>;
}

const EXPIRED_BEFORE = "expired-before";

/** A vehicle's ledger is a list of spans, which name drivers. Those whose rows retention removed are left out. */
function unexpired(store: string, beforeMs: number, text: string | undefined): string | undefined {
  if (beforeMs === 0 || !text?.startsWith("[")) return text;
  const spans: StoredPeriod[] = JSON.parse(text);
  const kept = spans.filter(({ to, original }) => to >= beforeMs || hasOriginal(store, original));
  return kept.length > 0 ? JSON.stringify(kept) : undefined;
}

const expiredBeforeMs = (shared: SharedFolder): number => Number(textOf(shared.path(EXPIRED_BEFORE)) ?? 0);

export function openLedger<T>(shared: SharedFolder, name: string): Ledger<T> {
  const digest = sha256(name);
  const path = shared.path("ledgers", digest.slice(0, 2), `${digest}.json`);
  let saved = textOf(path);
  const standing = unexpired(shared.store, expiredBeforeMs(shared), saved);
  const ledger: Ledger<T> = {
    value: standing && JSON.parse(standing),
    save: async () => {
      const [found, beforeMs] = [textOf(path), expiredBeforeMs(shared)];
      const kept = (text: string | undefined) => unexpired(shared.store, beforeMs, text);
      const text = kept(JSON.stringify(ledger.value)) ?? "[]";
      if (found !== saved && kept(found) !== kept(saved)) {
        throw new Error(`Another worker has rows of ${name}. Key its messages by vehicle.`);
      }
      if (text !== found) await shared.write(path, text);
      saved = text;
    },
  };
  return ledger;
}

/** Clears the ledgers of vehicles that have been quiet for a day. Workers clear the others as they next write them. */
export async function expireLedgers(shared: SharedFolder, beforeMs: number): Promise<void> {
  if (!shared.id()) return;
  await shared.write(shared.path(EXPIRED_BEFORE), String(beforeMs));
  const folder = shared.path("ledgers");
  const names = await readdir(folder, { recursive: true }).catch(() => []);
  for (const path of names.filter((name) => name.endsWith(".json")).map((name) => join(folder, name))) {
    const text = textOf(path);
    const kept = unexpired(shared.store, beforeMs, text);
    if (kept === text || Date.now() - (await stat(path)).mtimeMs < DAY_MS) continue;
    await (kept ? shared.write(path, kept) : rm(path));
  }
}
