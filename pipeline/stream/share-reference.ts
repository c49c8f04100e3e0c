/** Keeps the workers' copy of the reference data up to date. */
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import type { Follower, Store } from "../../store/core/store.ts";
import { listProfiles } from "../../store/profiles.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { keepUp } from "../alerts/keep-up.ts";
import type { SharedFolder, SharedReference } from "./shared-folder.ts";

const FAILURE = "reference-not-shared";

/** A run that closes once an LTV has been loaded is judged with it. Gives the function that stops the sharing. */
export async function shareReference(
  store: Store,
  shared: SharedFolder,
  { choices, profile, log }: Pick<SharedReference, "choices" | "profile"> & { log: Log },
): Promise<() => Promise<void>> {
  let behind = true;
  async function share(): Promise<void> {
    behind = true;
    const [library, profiles] = await Promise.all([readLibrary(store), listProfiles(store)]);
    await shared.keep("reference", { library, choices, profile, profiles });
    behind = false;
  }
  const follower: Follower = {
    kinds: ["reference", "profile"],
    follow: () => share().catch((error) => log.error(FAILURE, { problem: messageOf(error) })),
  };
  await store.exclusively(() => share().then(() => store.followers.add(follower)));
  // For a copy that could not be written, or has been damaged since.
  const mending = keepUp(store, log, { event: FAILURE, restMs: 250, everyMs: 5000 }, async () => {
    if (behind || !shared.read("reference")) await store.exclusively(share);
  });
  return () => {
    store.followers.delete(follower);
    return mending.stop();
  };
}
