/** A legal hold keeps runs from retention: those stored now, and any that arrive later and match it. */

import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { day, label } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { DAY_MS, HOUR_MS } from "../../model/time-zone.ts";
import { validate } from "../../model/validate.ts";
import { rowDigest } from "../../store/core/custody-log.ts";
import type { Reader } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { laterVersions } from "../../store/lineage.ts";
import { findLine, sameLabel } from "../../store/reference/places.ts";

const reason = z.string().trim().min(1).max(2000);
const holdSchema = z.strictObject({
  reason,
  run: label.optional(),
  train: label.optional(),
  vehicle: label.optional(),
  driver: label.optional(),
  line: label.optional(),
  from: day.optional(),
  to: day.optional(),
});

export interface Hold
  extends Record<"run_id" | "train" | "vehicle" | "driver" | "line" | "from" | "to", string | null> {
  id: number;
  reason: string;
  placed_by: string;
  placed_at: string;
  released_at: string | null;
  /** How many stored runs it holds. */
  runs: number;
}

/** A hold's days are those of every zone, since keeping too much is the lesser harm. */
const ANY_ZONE_MS = 14 * HOUR_MS;

export const HOLDS_IN_FORCE = "(FROM holds WHERE id NOT IN (SELECT hold_id FROM hold_releases))";

const MATCHED = `SELECT DISTINCT h.id AS hold_id, r.id AS run_id
  FROM ${HOLDS_IN_FORCE} h, run_records r LEFT JOIN run_lines l ON l.run_id = r.id
  WHERE (h.run_id IS NULL OR h.run_id = r.id) AND (h.line IS NULL OR h.line = l.line)
    AND ${sameLabel("r.train", "h.train")} AND ${sameLabel("r.vehicle", "h.vehicle")}
    AND (h.driver IS NULL OR h.driver = r.driver OR (r.id, h.driver) IN (SELECT (run_id, driver) FROM driving_spells))
    AND (h."from" IS NULL OR epoch_ms(r."end") >= epoch_ms(h."from") - ${ANY_ZONE_MS})
    AND (h."to" IS NULL OR epoch_ms(r.start) < epoch_ms(h."to") + ${DAY_MS + ANY_ZONE_MS})`;

/** Pairs of `hold_id` and `run_id`. A hold also keeps whatever took the place of a run that it matches. */
export const HELD = `WITH matched AS MATERIALIZED (${MATCHED})
  SELECT DISTINCT m.hold_id, v.version AS run_id
  FROM matched m JOIN (${laterVersions("run", "SELECT run_id FROM matched")}) v ON v.id = m.run_id`;

export function listHolds(sql: Reader): Promise<Hold[]> {
  return sql.rows<Hold>(
    `SELECT h.* REPLACE (h."from"::DATE::VARCHAR AS "from", h."to"::DATE::VARCHAR AS "to"), e.released_at, coalesce(c.runs, 0) AS runs
     FROM holds h LEFT JOIN hold_releases e ON e.hold_id = h.id
     LEFT JOIN (SELECT hold_id, count(*) AS runs FROM (${HELD}) GROUP BY hold_id) c ON c.hold_id = h.id ORDER BY h.id`,
  );
}

/** A run must match all that is given. With nothing but a reason, the whole store is held. */
export async function placeHold(store: Store, actor: string, input: unknown): Promise<Hold> {
  const { run, from, to, line, ...rest } = validate(holdSchema, input, "hold");
  if (from && to && from > to)
    throw new InputError(
      phrase("The hold ends before it begins", "La retención termina antes de empezar"),
      phrase("Check its dates.", "Compruebe sus fechas."),
    );
  const scope = {
    run_id: run,
    line: line && (await findLine(store, line)).id,
    from: from && new Date(from).toISOString(),
    to: to && new Date(to).toISOString(),
  };
  const id = await store.write(actor, async (tx) => {
    if (run && (await tx.rows("SELECT 1 FROM run_records WHERE id = $run", { run })).length === 0) {
      throw new InputError(
        phrase("There is no run {run}", "No existe la circulación {run}", { run }),
        phrase("Check its id.", "Compruebe su identificador."),
      );
    }
    const [{ id }] = await tx.rows<{ id: number }>("SELECT coalesce(max(id), 0) + 1 AS id FROM holds");
    const row = { id, ...rest, ...scope, placed_by: actor, placed_at: tx.now };
    await tx.insert("holds", [row]);
    tx.log({ kind: "hold", subject: String(id), digest: rowDigest(row) });
    return id;
  });
  return (await listHolds(store)).find((hold) => hold.id === id) as Hold;
}

export function releaseHold(store: Store, actor: string, id: string, why: unknown): Promise<void> {
  const given = validate(z.object({ reason }), { reason: why }, "release");
  return store.write(actor, async (tx) => {
    const [hold] = await tx.rows<{ id: number }>(`FROM ${HOLDS_IN_FORCE} WHERE id::VARCHAR = $id`, { id });
    if (!hold)
      throw new InputError(
        phrase("No hold {id} is in force", "No hay ninguna retención {id} en vigor", { id }),
        phrase("See `baliza hold list`.", "Consulte la lista de retenciones."),
      );
    const row = { hold_id: hold.id, ...given, released_by: actor, released_at: tx.now };
    await tx.insert("hold_releases", [row]);
    tx.log({ kind: "hold-release", subject: id, digest: rowDigest(row) });
  });
}
