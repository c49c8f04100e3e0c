/** Small JSON files in which workers note what they have stored, so that late rows can be judged with the earlier ones. */
import { mkdir, rm, rmdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sha256 } from "../../model/digest.ts";
import { pathsUnder } from "../../store/core/files.ts";
import { hasOriginal } from "../../store/originals.ts";
import type { Period } from "./result.ts";
import { type Content, seal, stampOf, textOf, unseal } from "./sealed.ts";
import type { SharedFolder } from "./shared-folder.ts";

/** What a vehicle's recorder had last said, and which events it is known to log. */
export interface Tail {
  timeMs: number;
  /** By channel: a number, a state's code, or text. */
  values: Record<string, number | string>;
  onChange?: boolean;
  logs?: string[];
}

export interface StoredPeriod extends Period {
  original: string;
  /** The `run`, or else the `train`, of each of its runs. */
  services: string[];
  tail: Tail;
}

interface Values {
  vehicle: StoredPeriod[];
  /** What was last stored of a recording of several parts. `original` holds the rows of `parts`, in their order. */
  recording: { original: string; parts: [part: number, rows: number, digest: string][]; last?: number; whole: boolean };
  /** The last message of a partition that could not be read. */
  refused: { offset: number; timestamp: number };
}

/** A write takes moments, so whoever has held a lock for this long has died. */
const ABANDONED_LOCK_MS = 15_000;

/** Making a folder is the one step that is atomic on every shared file system. */
export async function locked<T>(path: string, work: () => Promise<T>): Promise<T> {
  const lock = `${path}.lock`;
  await mkdir(dirname(path), { recursive: true });
  for (let [holder, sinceMs] = [0, 0]; ; await sleep(10)) {
    const taken = await mkdir(lock).then(
      () => true,
      (error) => (error.code === "EEXIST" ? false : Promise.reject(error)),
    );
    if (taken) return work().finally(() => rmdir(lock).catch(() => {}));
    // Timed here, since another machine's clock may differ.
    const madeMs = (await stat(lock).catch(() => undefined))?.mtimeMs ?? 0;
    if (madeMs !== holder) [holder, sinceMs] = [madeMs, performance.now()];
    else if (performance.now() - sinceMs > ABANDONED_LOCK_MS) await rm(lock, { recursive: true, force: true });
  }
}

/** A vehicle's periods name drivers, so those whose rows retention removed are left out. */
function unexpired(shared: SharedFolder, content: Content | undefined): unknown {
  if (content?.kind !== "vehicle") return content?.value;
  const beforeMs = shared.read<number>("expired-before") ?? 0;
  const periods = (content.value ?? []) as StoredPeriod[];
  const kept = periods.filter(({ to, original }) => to >= beforeMs || hasOriginal(shared.store, original));
  return kept.length === 0 ? undefined : kept.length < periods.length ? kept : periods;
}

const contentOf = (path: string): Content | undefined => unseal(textOf(path) ?? "");

function write(shared: SharedFolder, path: string, { kind, value }: Content): Promise<void> {
  return value === undefined ? rm(path, { force: true }) : shared.write(path, seal({ kind, value }));
}

export class Ledger<Kind extends keyof Values> {
  value: Values[Kind] | undefined;
  private readonly path: string;
  private stamp = "";
  /** As the file had it. */
  private saved: unknown;

  constructor(
    private readonly shared: SharedFolder,
    private readonly kind: Kind,
    name: string,
  ) {
    const digest = sha256(name);
    this.path = shared.path("ledgers", digest.slice(0, 2), `${digest}.json`);
    this.refresh();
  }

  /** Reads the file again, if another has written it. */
  refresh(): void {
    if (stampOf(this.path) !== this.stamp) this.read();
  }

  /** Writes `value`. If another worker has written the file since this one read it, takes theirs and gives false. */
  save(): Promise<boolean> {
    const { shared, kind, path } = this;
    const standing = (value: unknown): string => JSON.stringify(unexpired(shared, { kind, value }));
    return locked(path, async () => {
      const [found, value] = [contentOf(path)?.value, unexpired(shared, { kind, value: this.value })];
      if (standing(found) !== standing(this.saved)) {
        this.read();
        return false;
      }
      if (JSON.stringify(value) !== JSON.stringify(found)) await write(shared, path, { kind, value });
      [this.saved, this.stamp] = [value, stampOf(path)];
      return true;
    });
  }

  private read(): void {
    this.stamp = stampOf(this.path);
    this.saved = this.value = unexpired(this.shared, contentOf(this.path)) as Values[Kind] | undefined;
  }
}

/** Takes what retention has removed out of every ledger. A worker that holds an older copy leaves it out as it writes. */
export async function expireLedgers(shared: SharedFolder, beforeMs: number): Promise<void> {
  const folder = shared.path("ledgers");
  if (!stampOf(shared.path())) return;
  await shared.keep("expired-before", beforeMs);
  // One that is being written for the first time shows only by its lock.
  const names = new Set((await pathsUnder(folder)).flatMap((name) => /^.*\.json(?=(?:\.lock)?$)/.exec(name) ?? []));
  for (const path of [...names].map((name) => join(folder, name))) {
    if ((contentOf(path)?.kind ?? "vehicle") !== "vehicle") continue;
    await locked(path, async () => {
      const content = contentOf(path);
      const value = unexpired(shared, content);
      // One that is damaged is of no use, and may still name a driver.
      if (!content || value !== content.value) await write(shared, path, { kind: "vehicle", value });
    });
  }
}
