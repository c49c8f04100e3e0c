import { z } from "zod";
import { InputError } from "../model/errors.ts";
import { phrase } from "../model/phrase.ts";
import { validate } from "../model/validate.ts";
import { DECISIONS, type Decision } from "../model/verdict.ts";
import { nextNumber } from "./core/chained.ts";
import { rowDigest } from "./core/custody-log.ts";
import { type Reader, sqlTexts } from "./core/duckdb.ts";
import type { Store } from "./core/store.ts";

export { DECISIONS, type Decision };

export const prose = z.string().trim().max(10_000);
export const reviewSchema = z.strictObject({
  decision: z.enum(DECISIONS),
  reason: prose.min(1),
  driver_account: prose.nullish(),
});

export interface Review {
  seq: number;
  finding_id: string;
  decision: Decision;
  reason: string;
  driver_account: string | null;
  reviewer: string;
  reviewed_at: string;
  /** On a copy that followed its finding to a new id: the `seq` of the review as it was first made. */
  carried_from?: number | null;
}

export const MOST_AT_ONCE = 500;
export const findingIds = z.array(z.string().max(100)).min(1).max(MOST_AT_ONCE);

export async function requireFindings(sql: Reader, ids: string[]): Promise<void> {
  const found = await sql.rows<{ id: string }>(`SELECT id FROM finding_records WHERE id IN ${sqlTexts(ids)}`);
  const id = ids.find((wanted) => !found.some((it) => it.id === wanted));
  if (id === undefined) return;
  throw new InputError(
    phrase("There is no finding {id}", "No existe el hallazgo {id}", { id }),
    phrase("Check its id.", "Compruebe su identificador."),
  );
}

/**
 * One decision on several findings: each gets its own record, or none does.
 * Reviews are only ever added. They follow the finding's id, and so outlive a recheck.
 */
export async function addReviews(store: Store, ids: string[], reviewer: string, input: unknown): Promise<Review[]> {
  const { decision, reason, driver_account } = validate(reviewSchema, input, "review");
  return store.write(reviewer, async (tx) => {
    await requireFindings(tx, ids);
    const first = await nextNumber(tx, "review");
    const reviews = [...new Set(ids)].map(
      (finding_id, i): Review => ({
        seq: first + i,
        finding_id,
        decision,
        reason,
        driver_account: driver_account || null,
        reviewer,
        reviewed_at: tx.now,
      }),
    );
    await tx.insert("reviews", reviews);
    for (const review of reviews) {
      tx.log({ kind: "review", subject: `${review.finding_id}/${review.seq}`, digest: rowDigest(review) });
    }
    return reviews;
  });
}

export async function addReview(store: Store, findingId: string, reviewer: string, input: unknown): Promise<Review> {
  return (await addReviews(store, [findingId], reviewer, input))[0];
}

export function reviewsOf(sql: Reader, findingId: string): Promise<Review[]> {
  return sql.rows<Review>("FROM reviews WHERE finding_id = $findingId ORDER BY seq", { findingId });
}
