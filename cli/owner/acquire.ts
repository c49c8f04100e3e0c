import { rmSync } from "node:fs";
import type { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { declareBriefProcess } from "../../pipeline/ingest/engine.ts";
import type { Store } from "../../store/core/store.ts";
import { type OpenOptions, openStore, StoreBusyError } from "../../store/open.ts";
import { HandOver } from "../failure.ts";
import { reachOwner, runAsGuest } from "./guest.ts";
import { hostCommands } from "./host.ts";
import { ownerFile } from "./wire.ts";

const RETRY_MS = 100;
const TRIES = 6000;
const TRIES_BEFORE_SAYING_SO = 10;

/** Opens the store. If a server has it, hands the command over; if another command has, waits for that to end. */
export async function acquireStore(
  folder: string,
  options: OpenOptions & { own?: boolean },
  err: Writable,
): Promise<{ store: Store; close(): Promise<void> }> {
  if (!options.own) declareBriefProcess();
  for (let tries = 1; ; tries++) {
    try {
      const store = await openStore(folder, options);
      rmSync(ownerFile(folder), { force: true });
      const stopHosting = options.own ? await hostCommands(store) : undefined;
      const close = async (): Promise<void> => {
        await stopHosting?.();
        await store.close();
      };
      return { store, close };
    } catch (error) {
      if (!(error instanceof StoreBusyError) || tries === TRIES) throw error;
    }
    const owner = await reachOwner(folder);
    if (owner && options.own) {
      owner.destroy();
      throw new InputError(
        phrase("another process already owns this store", "otro proceso ya se encarga de este almacén"),
        phrase("Stop it, or use it.", "Deténgalo, o use ese proceso."),
        { file: folder },
      );
    }
    if (owner) throw new HandOver((argv, context) => runAsGuest(owner, argv, context));
    if (tries === TRIES_BEFORE_SAYING_SO) err.write(`Waiting for another command to finish with ${folder}…\n`);
    await sleep(RETRY_MS);
  }
}
