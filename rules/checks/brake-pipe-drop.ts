import { z } from "zod";
import { kmh } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { peakRow } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { passagesThrough } from "../journey/places.ts";
import { AT_STATION_M, neverStopped, seenMoving } from "../journey/stops.ts";
import { episodes, episodesUnder, rows, type Stretch, subtract, union } from "../kernels/stretches.ts";
import { seconds } from "../protection/asfa.ts";
import { type Breach, defineRule, wording } from "../rule.ts";

const NOT_STOPPED = wording(
  "Ran on at {observed} km/h without braking, with the pipe at {pressure} kg/cm²; it had to stop at once.",
  "Siguió a {observed} km/h sin frenar con la tubería a {pressure} kg/cm²; debía detenerse de inmediato.",
);
const NOT_SLOWED = wording(
  "Ran on at {observed} km/h without braking, with the pipe at {pressure} kg/cm²; it had to slow to {limit} km/h.",
  "Siguió a {observed} km/h sin frenar con la tubería a {pressure} kg/cm²; debía reducir a {limit} km/h.",
);

const figuresSchema = z.strictObject({
  low_under: z.number().describe("The pipe is low under this, in kg/cm²"),
  low_kmh: kmh.describe("The most that the train may then run at"),
  stop_under: z.number().describe("Under this the train must stop at once"),
  recharge_seconds: seconds.default(60).describe("The pipe may stay low this long after a release"),
  reaction_seconds: seconds.default(10).describe("The time to start braking"),
});

function runningOn(
  run: Journey,
  drop: Stretch,
  figures: z.output<typeof figuresSchema>,
  slack: number,
): Omit<Breach, "rows"> | undefined {
  const speed = run.leastKmh;
  const pipe = run.samples.brake_pipe as Float64Array;
  const longer = (holds: (row: number) => boolean) =>
    episodes([drop], (row) => (Number.isNaN(pipe[row] + speed[row]) ? undefined : holds(row))).find(
      (one) => run.secondsOf(one) > figures.reaction_seconds,
    );
  const unstopped = longer((row) => pipe[row] < figures.stop_under - slack);
  const fast = unstopped ?? longer((row) => speed[row] > run.barOver(figures.low_kmh));
  if (fast) {
    return {
      limit: unstopped ? 0 : figures.low_kmh,
      observed: speed[peakRow(speed, fast)],
      unit: "km/h",
      ...(unstopped ? NOT_STOPPED : NOT_SLOWED),
    };
  }
  const reachKm = AT_STATION_M / 1000;
  const passed = run.line.stations.find(({ pk }) =>
    passagesThrough(run, { from: pk - reachKm, to: pk + reachKm }).some(
      ({ from, to }) => from >= drop.from && to <= drop.to && neverStopped(run, from, to - 1),
    ),
  );
  return (
    passed && {
      cause: "station-passed",
      source: passed.name,
      ...wording(
        "Did not stop at {source}, the first station, with the pipe at {pressure} kg/cm².",
        "No paró en {source}, la primera estación, con la tubería a {pressure} kg/cm².",
      ),
    }
  );
}

export const brakePipeDrop = defineRule({
  id: "brake-pipe-drop",
  title: phrase("Loss of brake pipe pressure", "Descenso de presión en marcha"),
  explanation: phrase(
    "A fall in pressure that no braking explains is an advisory. After a small one the train slows and stops at the first station; after a large one it stops at once. The violation is running on with the brake released.",
    "Un descenso de presión que ninguna frenada explica es un aviso. Si es leve, el tren reduce y para en la primera estación; si es grave, se detiene de inmediato. La infracción es seguir sin frenar.",
  ),
  responsible: "driver",
  severity: "high",
  needs: ["brake_pipe", "brake", "service_brake", "seconds"],
  figures: figuresSchema,
  *check(run, figures) {
    const pipe = run.samples.brake_pipe as Float64Array;
    const slack = (run.traits.slack?.brake_pipe ?? 0) + 1e-9;
    const low = figures.low_under - slack;
    // The brake may have been released just before the recording starts, unless the pipe is then seen full.
    const opening = pipe.subarray(0, run.rowAt(run.time[0] + figures.reaction_seconds * 1000 + 1));
    const full = opening.some((pressure) => pressure >= low) && !opening.some((pressure) => pressure < low);
    const demands = [...(full ? [] : [rows(0)]), ...run.where("brake", "service", "emergency", undefined)];
    const explained = demands.map(({ from, to }) => ({
      from,
      to: run.rowAt(run.time[Math.min(to, run.length - 1)] + figures.recharge_seconds * 1000 + 1),
    }));
    for (const drop of episodesUnder(subtract(run.once(seenMoving), union(explained)), pipe, low)) {
      const pressure = pipe[peakRow(pipe, drop, -1)];
      const details = { pressure };
      const ranOn = runningOn(run, drop, figures, slack);
      if (ranOn) yield { ...ranOn, rows: drop, details };
      else {
        yield {
          rows: drop,
          kind: "advisory",
          severity: "medium",
          responsible: "equipment",
          limit: figures.low_under,
          observed: pressure,
          unit: "kg/cm²",
          ...wording(
            "The brake pipe fell to {observed} kg/cm² with no braking to explain it.",
            "La tubería de freno bajó a {observed} kg/cm² sin que se hubiera frenado.",
          ),
        };
      }
    }
  },
});
