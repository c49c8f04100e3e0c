import { labelKey } from "../../model/label.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { type MapLine, mapLineOf } from "../charts/atlas.ts";

/** Shared among the lines, so that a national network is as quick to send as one line. */
const MOST_POINTS = 12_000;
const MOST_POINTS_A_LINE = 1500;

/** The stored lines that have a geometry, thinned for drawing. With no ids, all of them. */
export async function readMapLines(store: Store, ids?: string[]): Promise<MapLine[]> {
  const wanted = ids && new Set(ids.map(labelKey));
  const lines = (await readLibrary(store)).lines.filter(
    ({ id, geometry }) => geometry.length > 1 && (wanted?.has(labelKey(id)) ?? true),
  );
  return lines.map((line) => mapLineOf(line, Math.min(MOST_POINTS_A_LINE, MOST_POINTS / lines.length)));
}
