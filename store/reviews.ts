import { z } from "zod";
import { InputError } from "../model/errors.ts";
import { validate } from "../model/validate.ts";
import { rowDigest } from "./core/custody-log.ts";
import type { Reader } from "./core/duckdb.ts";
import type { Store } from "./core/store.ts";

/** `unreviewed` reopens a finding. */
export const DECISIONS = ["confirmed", "dismissed", "justified", "unreviewed"] as const;
export type Decision = (typeof DECISIONS)[number];

const prose = z.string().trim().max(10_000);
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
}

/** Reviews are only ever added. They follow the finding's id, and so outlive a recheck. */
export async function addReview(store: Store, findingId: string, reviewer: string, input: unknown): Promise<Review> {
  const { decision, reason, driver_account } = validate(reviewSchema, input, "review");
  return store.write(reviewer, async (tx) => {
    const known = await tx.rows("SELECT 1 FROM finding_records WHERE id = $findingId LIMIT 1", { findingId });
    if (known.length === 0) throw new InputError(`There is no finding ${findingId}`, "Check its id.");
    // Counted in the log, since retention removes reviews and a number must never come twice.
    const [{ seq }] = await tx.rows<{ seq: number }>(
      "SELECT count(*) + 1 AS seq FROM custody_log WHERE kind = 'review'",
    );
    const review: Review = {
      seq,
      finding_id: findingId,
      decision,
      reason,
      driver_account: driver_account || null,
      reviewer,
      reviewed_at: tx.now,
    };
    await tx.insert("reviews", [review]);
    tx.log({ kind: "review", subject: `${findingId}/${seq}`, digest: rowDigest(review) });
    return review;
  });
}

export function reviewsOf(sql: Reader, findingId: string): Promise<Review[]> {
  return sql.rows<Review>("FROM reviews WHERE finding_id = $findingId ORDER BY seq", { findingId });
}
