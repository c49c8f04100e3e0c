/** Limits in the line's shunting zones and on unfinished track. */
import type { Journey } from "../journey/journey.ts";
import type { Ceiling } from "./ceiling.ts";
import type { OverspeedFigures } from "./figures.ts";
import { lowerInZones } from "./pieces.ts";

export function shuntingZoneLimits(run: Journey, ceiling: Ceiling, { articles }: OverspeedFigures): void {
  if (!articles.shunting) return;
  const zones = run.line.shunting_zones.flatMap(({ from, to, limit, name }) =>
    limit === undefined ? [] : { from, to, limit: { kmh: limit, cause: "shunting", source: name } },
  );
  for (const stretch of run.where("movement", "shunting")) lowerInZones(run, ceiling, stretch, zones);
}

export function trackConditionLimits(run: Journey, ceiling: Ceiling, { track_conditions }: OverspeedFigures): void {
  if (!track_conditions) return;
  const zones = run.line.track_conditions.flatMap(({ condition, ...place }) => {
    const figure = track_conditions[condition];
    return figure ? { ...place, limit: { ...figure, cause: "track-condition", source: condition } } : [];
  });
  lowerInZones(run, ceiling, run.whole, zones);
}
