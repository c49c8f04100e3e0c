import { lineSchema } from "../../model/line.ts";
import { addReview } from "../../store/reviews.ts";
import { ingestTexts, LINE, newStore, runCsv } from "./store.ts";

/** Train 1 speeds and is reviewed; train 3 enters a block that train 2 is in; train 4 runs a year later. */
export async function storeWithEvidence() {
  const line = { ...LINE, rulebook: "rcf", default_track: "1", blocks: [{ id: "B", from: 10.5, to: 20 }] };
  const store = await newStore({ lines: [lineSchema.parse(line)] });
  await ingestTexts(store, [
    runCsv({ train: "1", driver: "D-1", speed: 190, start: "2024-03-01T10:00:00Z" }),
    runCsv({ train: "2", seconds: 300 }),
    runCsv({ train: "3", start: "2024-03-12T10:01:00Z" }),
    runCsv({ train: "4", start: "2025-03-12T10:00:00Z" }),
  ]);
  const [{ id }] = await store.rows("FROM findings WHERE rule = 'overspeed' AND train = '1'");
  await addReview(store, id, "test", { decision: "confirmed", reason: "#read(secret) <b>" });
  return store;
}
