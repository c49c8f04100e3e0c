/** What lies along the stretch that a trace shows. */
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import type { Reference } from "../../model/reference.ts";
import { mapLineOf } from "./atlas.ts";
import { extent, type Range } from "./axis.ts";
import { across } from "./run-frame.ts";
import { type RunTrace, ZONE_KINDS } from "./trace.ts";
import { spansOn, type Way } from "./way.ts";

const MAP = { points: 600, aroundKm: 3 };

type Trackside = Pick<RunTrace, "stations" | "signals" | "balises" | "zones">;

/** `line` is the run's way laid out as one line. Signals and balises are those that face any of the `signs`. */
export function tracksideOf(line: Line, [lowKm, highKm]: Range, signs: number[]): Trackside {
  const faces = (direction?: string) => !direction || signs.includes(direction === "increasing" ? 1 : -1);
  const passed = ({ pk, direction }: { pk: number; direction?: string }) =>
    pk >= lowKm && pk <= highKm && faces(direction);
  const zones = ZONE_KINDS.flatMap((kind) =>
    line[kind].map((zone) => {
      const [from, to] = extent([zone.from, zone.to]);
      return { kind, name: ("id" in zone && zone.id) || ("name" in zone && zone.name) || "", from, to };
    }),
  );
  return {
    stations: line.stations.filter(passed),
    signals: line.signals.filter(passed).map(({ id, pk }) => ({ id, pk })),
    balises: line.balises.filter(passed).map(({ id, pk }) => ({ id, pk })),
    zones: zones.filter(({ from, to }) => to >= lowKm && from <= highKm),
  };
}

/** What the signalling's log has each signal showing when the train first reached it. */
export function loggedAspects(
  points: RunTrace["points"],
  signals: RunTrace["signals"],
  { aspects = [] }: Reference,
): RunTrace["aspects"] {
  const changes = groupBy(aspects, ({ signal }) => labelKey(signal));
  const [lowKm, highKm] = extent(points.pk);
  return signals.flatMap(({ id, pk }) => {
    const own = changes.get(labelKey(id));
    const time = own && pk >= lowKm && pk <= highKm ? across(points.pk, points.time, pk) : null;
    const shown = time !== null && own?.findLast((change) => Date.parse(change.time) <= time);
    if (!shown) return [];
    const sample = points.sample.at(points.time.findIndex((ms) => ms >= time)) as number;
    return { sample, time: Math.round(time), pk, aspect: shown.aspect, from_log: true };
  });
}

/** The geometry around a stretch of the way, so that a page can draw its map with no server. */
export function mapAround(lines: Line[], way: Way, stretch: Range): RunTrace["map"] {
  const spans = spansOn(way, ...stretch);
  return lines.flatMap((line) => {
    const [low, high] = extent(spans.flatMap((span) => (span.line === line.id ? [span.pk_from, span.pk_to] : [])));
    const near = (...pks: number[]) =>
      Math.max(...pks) >= low - MAP.aroundKm && Math.min(...pks) <= high + MAP.aroundKm;
    const geometry = line.geometry.filter(({ pk }, i, all) => near(all[i - 1]?.pk ?? pk, pk, all[i + 1]?.pk ?? pk));
    const stations = line.stations.filter(({ pk }) => near(pk));
    return geometry.length > 1 ? mapLineOf({ ...line, geometry, stations }, MAP.points) : [];
  });
}
