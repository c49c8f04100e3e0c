import { seeded } from "../../fixtures/random.ts";
import type { Store } from "../../store/core/store.ts";
import { addReview, type Decision } from "../../store/reviews.ts";

export const DEMO_ACTOR = "demo";

/** What people type is kept as they wrote it, and the simulated team writes Spanish. */
const OUTCOMES: { decision: Decision; weight: number; reason: string; account?: string }[] = [
  { decision: "confirmed", weight: 4, reason: "El registro concuerda con los datos en vigor ese día." },
  {
    decision: "confirmed",
    weight: 3,
    reason: "Se oyó al maquinista y se programó un reciclaje.",
    account: "Me di cuenta demasiado tarde.",
  },
  {
    decision: "justified",
    weight: 1,
    reason: "La grabación del puesto de mando recoge una instrucción que no se anotó.",
    account: "Hice lo que me indicó el puesto de mando.",
  },
  { decision: "dismissed", weight: 1, reason: "El taller encontró una avería en este registrador." },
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
      reason: `Revisión simulada. ${reason}`,
      driver_account: account,
    });
  }
}
