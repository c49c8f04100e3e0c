/** What can be said of the speed where no row shows it. */
import { FLAG } from "../../model/channels.ts";
import { DISBELIEVED_SPEED, furthestBetweenM, peakBetweenKmh } from "../../model/motion.ts";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import type { Limit } from "../kernels/limit-table.ts";
import type { Stretch } from "../kernels/stretches.ts";
import type { Unassessed } from "../rule.ts";

/** How a train is driven when it slows for a limit and speeds up again, in km/h each second. Our defaults. */
const DRIVING = { braking: 3.6, acceleration: 2.9 };
/** How far off the distance between two single rows may be. */
const DISTANCE_ERROR = { metres: 20, share: 0.03 };
/** How long a position may drift, and how near to a gap its dispute with the speeds must come. Our defaults. */
const DRIFT = { longestS: 180, nearS: 10 };

const LOST_SPEEDS = phrase(
  "No speed was recorded on a stretch where the train may have been over the limit. Supply the missing rows.",
  "No se registró la velocidad en un tramo donde el tren pudo superar el límite. Aporte las filas que faltan.",
);

const ROWS_SET_ASIDE = phrase(
  "Rows were set aside here while the train may have been moving. Correct them in the file, or its profile.",
  "Aquí se apartaron filas mientras el tren podía estar en marcha. Corríjalas en el fichero o en su perfil.",
);

const MISMATCH = phrase(
  "The speeds do not agree with the distance run. Check their units in the profile.",
  "Las velocidades no concuerdan con la distancia recorrida. Compruebe sus unidades en el perfil.",
);

const longSilence = (seconds: number) =>
  phrase(
    "There is no reliable speed for over {seconds} s of running. If the recorder logs only on change, set on_change in its profile.",
    "No hay una velocidad fiable durante más de {seconds} s de marcha. Si el registrador solo graba los cambios, indíquelo en su perfil.",
    { seconds },
  );

/** A gap, and the limits that lie on it. */
export interface Silence extends Stretch {
  /** No limit that may apply anywhere on it is lower. */
  lowestKmh: number;
  /** Nowhere on it does the ceiling surely rise above this one. */
  highest: Limit | undefined;
}

/** The distance between two rows, by the counter if there is one, and how far off it may be. NaN where nothing tells. */
function distanceBetween({ samples, pk }: Journey, first: number, last: number) {
  const { odometer, pk_error } = samples;
  const counted = odometer ? odometer[last] - odometer[first] : Number.NaN;
  if (counted >= 0) return { metres: counted, errorM: 0 };
  return { metres: Math.abs(pk[last] - pk[first]) * 1000, errorM: (pk_error?.[first] || 0) + (pk_error?.[last] || 0) };
}

/** How far the position fell behind a disputed speed on one side of a gap. It may have made that up within the gap. */
function arrearsM(run: Journey, edge: number, step: 1 | -1): number {
  const { speed } = run.samples;
  const apartS = (one: number, other: number) => Math.abs(run.secondsBetween(one, other));
  let [bySpeedM, mostM, disputed] = [0, 0, edge];
  for (let row = edge + step; speed && apartS(row, disputed) <= DRIFT.nearS; row += step) {
    if (apartS(row, edge) > DRIFT.longestS || (run.samples.flags?.[row] ?? 0) & DISBELIEVED_SPEED) break;
    bySpeedM += ((speed[row] + speed[row - step]) * apartS(row, row - step)) / 7.2;
    if (!(run.leastAt(row) < (1 - DISTANCE_ERROR.share) * speed[row])) continue;
    disputed = row;
    const behindM = bySpeedM - distanceBetween(run, Math.min(row, edge), Math.max(row, edge)).metres;
    if (behindM > DISTANCE_ERROR.metres + DISTANCE_ERROR.share * bySpeedM) mostM = Math.max(mostM, behindM);
  }
  return mostM;
}

/** The speed that the train must have reached in a gap, to run as far as it did. NaN where the distance proves nothing. */
export function provenKmh(run: Journey, { from, to }: Stretch): number {
  const last = to - 1;
  const { steady, stampErrorS } = run.timing;
  // Rows at uneven times may be stamped when they were polled, long after their position was taken.
  if (!steady && !run.traits.onChange) return Number.NaN;
  const seconds = run.secondsBetween(from, last) + 1 + 2 * stampErrorS;
  const { metres, errorM } = distanceBetween(run, from, last);
  if (!(metres <= furthestBetweenM(run.greatestKmh[from], run.greatestKmh[last], seconds))) return Number.NaN;
  const doubtM = DISTANCE_ERROR.metres + errorM + arrearsM(run, from, -1) + arrearsM(run, last, 1);
  return Math.floor((3.6 * (metres * (1 - DISTANCE_ERROR.share) - doubtM)) / seconds);
}

/** Whether a train that is above a limit on two rows had the time to keep it between them, and lost the distance to show for it. */
export function mayHaveSlowed(run: Journey, first: number, last: number, limitKmh: number, lengthM: number): boolean {
  const [fromKmh, toKmh] = [run.leastAt(first), run.leastAt(last)];
  const slowingS = (fromKmh - limitKmh) / DRIVING.braking + (toKmh - limitKmh) / DRIVING.acceleration;
  const withinS = (3.6 * lengthM) / limitKmh;
  const seconds = run.secondsBetween(first, last);
  if (slowingS + withinS > seconds) return false;
  const { metres, errorM } = distanceBetween(run, first, last);
  const costM = ((Math.min(fromKmh, toKmh) - limitKmh) * (withinS + slowingS / 2)) / 3.6;
  return ((fromKmh + toKmh) * seconds) / 7.2 - metres + errorM >= costM / 2;
}

/** A short gap is cleared if no train could have reached its lowest limit. */
function isCleared(run: Journey, { from, to, lowestKmh }: Silence): boolean {
  const seconds = run.secondsBetween(from, to - 1);
  if (seconds > run.assumptions.gapSeconds || Number.isNaN(run.pk[from] + run.pk[to - 1])) return false;
  return peakBetweenKmh(run.greatestKmh[from], run.greatestKmh[to - 1], seconds) <= lowestKmh;
}

/** Evidence that was lost withholds "compliant". */
export function lostEvidence(run: Journey, silences: Silence[]): Unassessed[] {
  const { gapSeconds } = run.assumptions;
  const lost: Unassessed[] = [];
  for (const silence of silences) {
    if (isCleared(run, silence)) continue;
    const { from, to } = silence;
    const long = run.secondsBetween(from, to - 1) > gapSeconds || !(run.topKmh >= 0);
    const missing = long && !run.traits.onChange ? longSilence(gapSeconds) : LOST_SPEEDS;
    lost.push({ missing, rows: { from, to }, blocksVerdict: true });
  }
  for (const rows of run.flagged(FLAG.rowsLost)) lost.push({ missing: ROWS_SET_ASIDE, rows, blocksVerdict: true });
  if (run.quality.some(({ kind }) => kind === "speed-mismatch")) {
    lost.push({ missing: MISMATCH, rows: run.whole, blocksVerdict: true });
  }
  return lost;
}
