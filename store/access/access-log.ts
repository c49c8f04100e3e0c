/** Who looked at which evidence, and who changed an account. Entries are only ever added. */
import { messageOf } from "../../model/errors.ts";
import type { Log } from "../../model/log.ts";
import type { Reader } from "../core/duckdb.ts";
import type { Store } from "../core/store.ts";
import type { Role } from "./roles.ts";

export interface Access {
  time: string;
  /** Null when nobody was logged in. */
  account: string | null;
  role: Role | null;
  /** The id of the API token, where one was used. */
  token: string | null;
  address: string;
  /** The route, as `GET /api/runs/:id`, or the command. */
  action: string;
  /** What was asked for. It may name a driver. */
  subject: string;
  status: number;
}

const SHAPE = JSON.stringify([
  {
    time: "TIMESTAMP",
    account: "TEXT",
    role: "TEXT",
    token: "TEXT",
    address: "TEXT",
    action: "TEXT",
    subject: "TEXT",
    status: "INTEGER",
  },
]);

export interface AccessLog {
  /** It does not wait, so that pages still load while a backup holds the writes back. */
  record(access: Omit<Access, "time">): void;
  /** Resolves once everything recorded so far is durable. */
  flush(): Promise<void>;
}

/** It writes past `store.write`, whose change event would make open pages load again, and be logged, for ever. */
export function openAccessLog(store: Store, log: Log): AccessLog {
  const waiting: Access[] = [];
  const flush = (): Promise<void> =>
    store.exclusively(async () => {
      const entries = waiting.splice(0);
      if (entries.length === 0) return;
      const insert = `INSERT INTO access_log SELECT r.* FROM (SELECT unnest(from_json($rows, '${SHAPE}')) AS r)`;
      const rows = JSON.stringify(entries, (_, it) => (typeof it === "string" ? Buffer.from(it).toString() : it));
      await store.rows(insert, { rows }).catch((error) => {
        log.error("access_log_failed", { problem: messageOf(error), entries });
      });
    });
  return {
    record(access) {
      if (waiting.push({ time: new Date().toISOString(), ...access }) === 1) void flush();
    },
    flush,
  };
}

/** The latest first. `from` and `to` are days in UTC, and `subject` is any part of what was asked for. */
export function readAccessLog(
  sql: Reader,
  filter: { account?: string; subject?: string; from?: string; to?: string; limit: number },
): Promise<Access[]> {
  return sql.rows(
    `FROM access_log WHERE ($account IS NULL OR lower(account) = lower($account))
       AND ($subject IS NULL OR contains(subject, $subject))
       AND ($from IS NULL OR time >= $from::DATE) AND ($to IS NULL OR time < $to::DATE + 1)
     ORDER BY time DESC, rowid DESC LIMIT $limit`,
    { ...filter },
  );
}
