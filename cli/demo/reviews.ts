import { seeded } from "../../fixtures/random.ts";
import type { Store } from "../../store/core/store.ts";
import { addReview, type Decision } from "../../store/reviews.ts";

export const DEMO_ACTOR = "demo";

const OUTCOMES: { decision: Decision; weight: number; reason: string; account?: string }[] = [
  { decision: "confirmed", weight: 4, reason: "The recording agrees with the reference data in force that day." },
  {
    decision: "confirmed",
    weight: 3,
    reason: "Heard the driver, and booked a refresher.",
    account: "I noticed too late.",
  },
  {
    decision: "justified",
    weight: 1,
    reason: "The control centre's voice log holds an instruction that was never written down.",
    account: "I did as the control centre told me.",
  },
  { decision: "dismissed", weight: 1, reason: "The depot found a fault in this recorder." },
];

/** A team that is a few weeks behind: most of the older violations are decided, and the latest wait. */
export async function reviewSome(store: Store, seed: number): Promise<void> {
  const violations = await store.rows<{ id: string; status: Decision }>(
    "SELECT id, status FROM findings WHERE kind = 'violation' ORDER BY start, id",
  );
  for (const [place, { id, status }] of violations.slice(0, Math.ceil(0.65 * violations.length)).entries()) {
    const random = seeded(seed, "review", place);
    if (status !== "unreviewed" || random.chance(0.15)) continue;
    const { decision, reason, account } = random.weighted(OUTCOMES, ({ weight }) => weight);
    await addReview(store, id, DEMO_ACTOR, {
      decision,
      reason: `Simulated review. ${reason}`,
      driver_account: account,
    });
  }
}
