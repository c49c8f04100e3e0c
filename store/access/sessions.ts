/** Logins. They are held in memory, so a restart ends them and no backup carries one. */
import { randomBytes } from "node:crypto";
import { sha256 } from "../../model/digest.ts";
import { HOUR_MS } from "../../model/time-zone.ts";
import type { Reader } from "../core/duckdb.ts";
import { type Account, findAccount } from "./accounts.ts";
import type { User } from "./roles.ts";

export const SESSION_MS = 12 * HOUR_MS;

export interface Sessions {
  /** Gives the secret for the cookie. */
  open(account: Account): string;
  userOf(secret: string): Promise<User | undefined>;
  close(secret: string): void;
}

export function createSessions(sql: Reader, now: () => number = Date.now): Sessions {
  const sessions = new Map<string, { account: Account; endsMs: number }>();
  return {
    open(account) {
      for (const [key, { endsMs }] of sessions) if (endsMs <= now()) sessions.delete(key);
      const secret = randomBytes(32).toString("hex");
      sessions.set(sha256(secret), { account, endsMs: now() + SESSION_MS });
      return secret;
    },
    async userOf(secret) {
      const session = sessions.get(sha256(secret));
      if (!session || session.endsMs <= now()) return undefined;
      const account = await findAccount(sql, session.account.name);
      if (account?.password_hash !== session.account.password_hash) return undefined;
      return { name: account.name, role: account.role };
    },
    close: (secret) => void sessions.delete(sha256(secret)),
  };
}
