import { getPosition } from "suncalc";
import type { Journey } from "../journey/journey.ts";
import { overlay, type Step, withValue } from "../kernels/stretches.ts";

/** The text does not say when night starts, so civil twilight is neither day nor night. */
const SUNSET_DEGREES = -0.833;
const DUSK_DEGREES = -6;
const MINUTE_MS = 60_000;

function whereabouts({ line, samples }: Journey): { lat: number; lon: number } | undefined {
  const row = samples.lat?.findIndex((lat) => !Number.isNaN(lat)) ?? -1;
  const recorded =
    samples.lat && samples.lon && row >= 0 ? { lat: samples.lat[row], lon: samples.lon[row] } : undefined;
  return line.location ?? line.geometry[0] ?? recorded;
}

/** Poor visibility counts as night (NAV 4.5.1). */
export function lightSteps(run: Journey): Step[] {
  const place = whereabouts(run);
  const steps: Step[] = place ? [] : withValue<string>([run.whole], undefined);
  for (let from = 0; place && from < run.length; ) {
    const minuteMs = Math.floor(run.time[from] / MINUTE_MS) * MINUTE_MS;
    const { altitude } = getPosition(new Date(minuteMs), place.lat, place.lon);
    const value = altitude > SUNSET_DEGREES ? "day" : altitude < DUSK_DEGREES ? "night" : undefined;
    // The sun moves at most a quarter of a degree a minute, so far from the horizon there is no need to look again soon.
    const minutes = Math.max(1, Math.floor(3 * Math.max(altitude - SUNSET_DEGREES, DUSK_DEGREES - altitude)));
    const to = run.rowAt(minuteMs + minutes * MINUTE_MS);
    const last = steps.at(-1);
    if (last && last.value === value) last.to = to;
    else steps.push({ from, to, value });
    from = to;
  }
  return overlay(steps, withValue(run.where("visibility", "poor"), "night"));
}
