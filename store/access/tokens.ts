/** API tokens. Each acts as its account, with that account's present role. */

import { randomBytes } from "node:crypto";
import { sha256 } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { DAY_MS } from "../../model/time-zone.ts";
import type { Reader } from "../core/duckdb.ts";
import type { Store } from "../core/store.ts";
import { requireAccount } from "./accounts.ts";
import type { User } from "./roles.ts";

export interface Token {
  id: string;
  account: string;
  label: string | null;
  created_at: string;
  expires_at: string;
}

/** The secret is given this once. It is long and random, so a fast hash guards it. */
export function createToken(
  store: Store,
  actor: string,
  name: string,
  options: { days: number; label?: string },
): Promise<Token & { secret: string }> {
  return store.write(actor, async (tx) => {
    const token: Token = {
      id: randomBytes(4).toString("hex"),
      account: (await requireAccount(tx, name)).name,
      label: options.label ?? null,
      created_at: tx.now,
      expires_at: new Date(Date.parse(tx.now) + options.days * DAY_MS).toISOString(),
    };
    const secret = `baliza_${token.id}_${randomBytes(32).toString("hex")}`;
    await tx.insert("tokens", [{ ...token, hash: sha256(secret) }]);
    return { ...token, secret };
  });
}

export function listTokens(sql: Reader): Promise<Token[]> {
  return sql.rows("SELECT * EXCLUDE (hash) FROM tokens ORDER BY account, created_at");
}

export function revokeToken(store: Store, actor: string, id: string): Promise<void> {
  return store.write(actor, async (tx) => {
    const gone = await tx.rows("DELETE FROM tokens WHERE id = $id RETURNING id", { id });
    if (gone.length === 0)
      throw new InputError(
        phrase("There is no token with that id", "No existe una clave con ese identificador"),
        phrase("`baliza token list` shows them.", "Consulte la lista de claves."),
      );
  });
}

export async function userOfToken(
  sql: Reader,
  secret: string,
  now = new Date(),
): Promise<(User & { token: string }) | undefined> {
  const [user] = await sql.rows<User & { token: string }>(
    `SELECT a.name, a.role, t.id AS token FROM tokens t JOIN accounts a ON a.name = t.account
     WHERE t.hash = $hash AND t.expires_at > $now::TIMESTAMP`,
    { hash: sha256(secret), now: now.toISOString() },
  );
  return user;
}
