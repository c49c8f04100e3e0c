import type { Ltv } from "../model/ltv.ts";
import type { Sentence } from "../model/phrase.ts";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { Journey } from "./journey/journey.ts";
import type { Leg } from "./journey/legs.ts";
import { passage } from "./kernels/limit-table.ts";
import { type Step, type Stretch, stepsOfCodes } from "./kernels/stretches.ts";
import { buildCeiling } from "./limits/all.ts";
import type { Above } from "./limits/ceiling.ts";
import type { CAUSES } from "./limits/figures.ts";
import { ltvPiecesOf, ltvsInForce } from "./limits/ltv.ts";
import { unroll } from "./path/unroll.ts";
import { rulebookFor } from "./rulebooks/resolve.ts";

/** Rows under one limit. Here, as in every stretch, `from` is included and `to` is not. */
export interface CeilingStep extends Stretch {
  kmh: number;
  cause: string;
  article: string;
  source: string | null;
  /** The head has left the limit, and the tail has not. */
  tail: boolean;
}

export interface CeilingView {
  /** The lowest limit that surely applies at each sample; NaN where none is known. */
  limit: Float64Array;
  /** The same, with what sets it. */
  steps: CeilingStep[];
  /** Lower limits that only may apply. */
  possible: CeilingStep[];
  /** Lower limits that no sample lies in, such as a short LTV or a signal between two rows. Each has the rows on either side. */
  passed: CeilingStep[];
  /** Where the speed could not be assessed. */
  unassessed: (Stretch & { reason: Sentence })[];
  /** The LTVs in force on the run's way. */
  ltvs: Ltv[];
  /** `sign` is 1 towards higher kilometres, -1 towards lower ones, and 0 when not known. */
  legs: Leg[];
  /** As judged: recorded, or else from the orders and the line. */
  regime: Step[];
  track: Step[];
  trainLengthM: number | null;
}

/** Paints each row with the lowest of the parts over it, where that is under `limit`, and lowers `limit` to it. */
function lowest(parts: Above[], limit: Float64Array): Step<Above>[] {
  const owners = new Uint32Array(limit.length);
  parts.forEach(({ from, to, limit: { kmh } }, i) => {
    for (let row = from; row < to; row++) {
      if (limit[row] <= kmh) continue;
      limit[row] = kmh;
      owners[row] = i + 1;
    }
  });
  return stepsOfCodes(owners, (owner) => parts[owner - 1]);
}

function ltvsMet(run: Journey): Ltv[] {
  const met = ltvPiecesOf(run).flatMap(({ from, to, sign, track, lengthM }) => {
    const xs = run.pk
      .subarray(from, to)
      .filter((pk) => !Number.isNaN(pk))
      .map((pk) => pk * (sign || 1))
      .sort();
    return ltvsInForce(run, run.time[from]).filter((zone) => {
      const [enters, leaves] = passage(zone, sign, zone.headOnly ? 0 : lengthM);
      return (!track || (zone.track ?? track) === track) && enters <= xs[xs.length - 1] && leaves > xs[0];
    });
  });
  return [...new Set(met.map((zone) => zone.ltv))];
}

/** The ceiling that `judge` holds a run against, for a chart. */
export function ceilingOf(given: Run, givenReference: Reference): CeilingView {
  const { run, reference, asGiven } = unroll(given, givenReference);
  const { assumptions, overspeed, rules } = rulebookFor(reference, run.samples.time[0]);
  const journey = new Journey(run, reference, assumptions);
  // An endless speed is above every limit, so every limit shows.
  const endless = new Float64Array(journey.length).fill(Number.POSITIVE_INFINITY);
  const ceiling = buildCeiling(journey, overspeed, { values: endless, highest: endless });
  const { above, skipped } = ceiling;
  const described = (steps: Step<Above>[]) => {
    const joined: CeilingStep[] = [];
    for (const { from, to, value } of steps) {
      if (!value) continue;
      const { kmh, cause, source = null } = value.limit;
      const article = value.limit.article ?? overspeed.articles[cause as (typeof CAUSES)[number]] ?? rules[0].article;
      const last = joined.at(-1);
      if (
        last?.to === from &&
        last.kmh === kmh &&
        last.cause === cause &&
        last.source === source &&
        last.tail === value.tail
      )
        last.to = to;
      else joined.push({ from, to, kmh, cause, article, source, tail: value.tail });
    }
    return joined;
  };
  const limit = new Float64Array(journey.length).fill(Number.NaN);
  const steps = described(
    lowest(
      above.filter((part) => !part.doubt),
      limit,
    ),
  );
  return {
    limit,
    steps,
    possible: described(
      lowest(
        above.filter((part) => part.doubt),
        limit.slice(),
      ),
    ),
    passed: skipped
      .filter(({ from, to, limit: { kmh } }) => !limit.subarray(from, to).some((shown) => shown <= kmh))
      .flatMap((part) => described([{ ...part, value: part }])),
    unassessed: ceiling
      .unassessed()
      .flatMap(({ rows, missing: { es, en }, blocksVerdict }) =>
        blocksVerdict && rows ? { ...rows, reason: { es, en } } : [],
      ),
    ltvs: asGiven(ltvsMet(journey)),
    legs: journey.course.legs,
    regime: journey.steps("regime"),
    track: journey.steps("track"),
    trainLengthM: journey.train.lengthM ?? null,
  };
}
