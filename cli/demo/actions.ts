import { addDays, TIME_ZONE } from "../../fixtures/calendar.ts";
import { closeAction, openAction } from "../../store/actions.ts";
import type { Store } from "../../store/core/store.ts";
import { DEMO_ACTOR } from "./reviews.ts";

const ACTIONS = [
  { description: "Simulado: reciclaje sobre limitaciones temporales.", dueInDays: -5, closure: "Simulado: impartido." },
  { description: "Simulado: acompañar al maquinista en dos servicios.", dueInDays: 20 },
];

/** One corrective action that is closed and one that is open, on the first confirmed violations. */
export async function actOnSome(store: Store, today: string): Promise<void> {
  if ((await store.rows("SELECT 1 FROM action_records LIMIT 1")).length > 0) return;
  const confirmed = await store.rows<{ id: string }>(
    `SELECT id FROM findings WHERE status = 'confirmed' ORDER BY start, id LIMIT ${ACTIONS.length}`,
  );
  for (const [place, finding] of confirmed.entries()) {
    const { description, dueInDays, closure } = ACTIONS[place];
    const action = {
      findings: [finding.id],
      cause: "1.1.5",
      description,
      owner: "Simulado",
      due: addDays(today, dueInDays),
    };
    const { id } = await openAction(store, DEMO_ACTOR, action);
    if (closure)
      await closeAction(store, DEMO_ACTOR, id, { closure, closed_on: addDays(today, dueInDays - 2) }, TIME_ZONE);
  }
}
