import { createHmac, randomBytes } from "node:crypto";
import { readSetting, writeSetting } from "../core/settings.ts";
import type { Store } from "../core/store.ts";

export type Pseudonym = (driver: string) => string;

/** Whoever can read this setting can test guesses against the pseudonyms, so no viewer's query may reach it. */
const SECRET = "pseudonym_secret";
const known = new WeakMap<Store, Pseudonym>();

export function pseudonymWith(secret: string): Pseudonym {
  // A page asks for every driver of the fleet at once.
  const made = new Map<string, string>();
  return (driver) => {
    let pseudonym = made.get(driver);
    if (!pseudonym) {
      pseudonym = `P-${createHmac("sha256", secret).update(driver).digest("hex").slice(0, 10).toUpperCase()}`;
      made.set(driver, pseudonym);
    }
    return pseudonym;
  };
}

/** Stable for the life of the store and its backups. The first call makes the secret, so never call it inside a write. */
export async function pseudonymsOf(store: Store): Promise<Pseudonym> {
  let pseudonym = known.get(store);
  if (!pseudonym) {
    const secret =
      (await readSetting<string>(store, SECRET)) ??
      (await store.write("baliza", async (tx) => {
        const first = (await readSetting<string>(tx, SECRET)) ?? randomBytes(32).toString("hex");
        await writeSetting(tx, SECRET, first);
        return first;
      }));
    pseudonym = pseudonymWith(secret);
    known.set(store, pseudonym);
  }
  return pseudonym;
}
