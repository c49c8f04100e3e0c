/** Originals are written as they come, which keeps an ingest quick, and packed afterwards. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { readSetting, writeSetting } from "../core/settings.ts";
import { explainShortage } from "../core/shortage.ts";
import type { Store } from "../core/store.ts";
import { isUnpacked, packFiles } from "./pack-files.ts";

/** Up to this much is packed sooner than another process could start. */
const HERE_BYTES = 4 * 2 ** 20;
/** Every original that was logged up to this entry of the chain of custody is packed, or not worth it. */
const PACKED_UP_TO = "packed_up_to";
/** Of a longer list, only the start is looked at before it is handed over. */
const MOST_SNIFFED = 2000;

interface Pending {
  seq: number;
  sha256: string;
  bytes: number;
}

function startProcess(folder: string, pending: Pending[], signal?: AbortSignal) {
  const entry = fileURLToPath(new URL("process.js", import.meta.url));
  const child = spawn(process.execPath, [entry, folder], {
    stdio: ["pipe", "ignore", "ignore"],
    // Only on Windows would it end with its parent.
    detached: process.platform === "win32",
    windowsHide: true,
  });
  const stop = (): unknown => child.kill();
  signal?.addEventListener("abort", stop);
  child.on("error", () => {}).on("close", () => signal?.removeEventListener("abort", stop));
  child.stdin.on("error", () => {}).end(pending.map(({ sha256 }) => sha256).join("\n"));
  return child;
}

/**
 * Packs the originals that are not yet packed. With `aside` or `unattended` only the new ones are looked at, and much
 * work is done by another process, at low priority, which with `unattended` is not waited for. Gives the number of files that it was left with.
 */
export async function packOriginals(
  store: Store,
  { how, signal }: { how?: "aside" | "unattended"; signal?: AbortSignal } = {},
): Promise<number> {
  const from = how ? ((await readSetting<number>(store, PACKED_UP_TO)) ?? 0) : 0;
  const logged = await store.rows<Pending>(
    `SELECT l.seq, o.sha256, o.bytes FROM custody_log l JOIN originals o ON o.sha256 = l.subject
     WHERE l.seq > ${from} AND l.kind = 'original' ORDER BY l.seq`,
  );
  let first = 0;
  while (first < Math.min(logged.length, MOST_SNIFFED) && !(await isUnpacked(store.folder, logged[first].sha256)))
    first++;
  const pending = logged.slice(first);
  const here = !how || import.meta.url.endsWith(".ts") || pending.reduce((sum, it) => sum + it.bytes, 0) <= HERE_BYTES;
  const left = !here && how === "unattended";
  if (left) startProcess(store.folder, pending).unref();
  else if (!here) {
    const [code] = await once(startProcess(store.folder, pending, signal), "close");
    if (code !== 0 && !signal?.aborted) throw new Error("Packing the originals failed. `baliza compact` says why.");
  } else if (pending.length > 0) {
    const digests = pending.map(({ sha256 }) => sha256);
    await packFiles(store.folder, digests, signal).catch((error) =>
      Promise.reject(explainShortage(error, store.folder)),
    );
  }
  const last = logged[(left || signal?.aborted ? first : logged.length) - 1];
  if (last) await store.write("baliza", (tx) => writeSetting(tx, PACKED_UP_TO, last.seq));
  return left ? pending.length : 0;
}
