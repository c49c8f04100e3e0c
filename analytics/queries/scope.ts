/** From one user's filter to what the measures count. */
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import type { Library } from "../../store/reference/library.ts";
import type { Selection } from "../measures/selection.ts";
import type { FindingFilter } from "../measures/shapes.ts";

/** That of the line, else that of most lines. */
export function zoneOf({ lines }: Library, line?: string | null): string {
  const named = lines.find(({ id }) => line && labelKey(id) === labelKey(line));
  const zones = [...groupBy(named ? [named] : lines, ({ timezone }) => timezone ?? "UTC")];
  return zones.sort((a, b) => b[1].length - a[1].length)[0]?.[0] ?? "UTC";
}

/** A viewer's filter is compared with pseudonyms alone, so a guess at a driver's own id finds nothing. */
async function driversShownAs(store: Store, lens: Lens, { roster }: Library, shown: string): Promise<string[]> {
  if (!lens.pseudonym) return [shown];
  const [{ drivers }] = await store.rows<{ drivers: string[] | null }>(
    `SELECT list(driver) AS drivers FROM (SELECT DISTINCT driver FROM run_records UNION SELECT DISTINCT driver FROM finding_records
       UNION SELECT driver FROM habits WHERE measure = 'share_driven') WHERE driver IS NOT NULL`,
  );
  const known = new Set([...(drivers ?? []), ...roster.map(({ driver }) => driver)]);
  return [...known].filter((driver) => lens.driver(driver) === shown);
}

export async function scopeOf(
  store: Store,
  lens: Lens,
  { driver, ...filter }: FindingFilter = {},
): Promise<{ library: Library; selection: Selection }> {
  const library = await readLibrary(store);
  const drivers = driver ? await driversShownAs(store, lens, library, driver) : undefined;
  return { library, selection: { ...filter, drivers, zone: zoneOf(library, filter.line) } };
}
