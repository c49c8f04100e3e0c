/** What the time–distance graph draws. */
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Reference } from "../../model/reference.ts";
import type { Run } from "../../model/run.ts";
import type { Train } from "../../model/train.ts";
import { rounded } from "../../rules/finding.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { extent, type Range } from "../charts/axis.ts";
import { tracksideOf } from "../charts/surroundings.ts";
import type { Traffic, TrainCourse } from "../charts/time-distance.ts";
import type { RunTrace } from "../charts/trace.ts";
import type { RunSummary } from "../queries/shapes.ts";
import { type Clocks, directionAt, momentAt, type Period, rowAt } from "./moments.ts";
import { instantsOver, type Neighbour } from "./nearby.ts";
import type { Subject } from "./subject.ts";

const MOST_TRAINS = 12;
const MOST_POINTS = 600;
const MARGIN = { share: 0.04, leastKm: 0.25 };
/** A smaller step between two points is noise, and does not turn a train round. */
const TURN_KM = 0.005;

function courseOf(
  rows: Run,
  summary: RunSummary,
  lengthM: number | null | undefined,
  time: number[],
  clocks: Clocks,
): TrainCourse {
  const moments = time.map((ms) => momentAt(rows, ms - clocks(rows.id)));
  const head = moments.map(({ pk }) => pk);
  let sign = directionAt(rows, rowAt(rows, time[0] - clocks(rows.id)));
  const tail = head.map((km, i) => {
    if (km === null) return null;
    const stepKm = km - (head[i - 1] ?? km);
    if (Math.abs(stepKm) > TURN_KM) sign = Math.sign(stepKm);
    return rounded(km - (sign * (lengthM ?? 0)) / 1000, 3);
  });
  const name = summary.train ?? summary.vehicle ?? summary.id.slice(0, 8);
  return { run_id: summary.id, name, time, head, speed: moments.map(({ speed }) => speed), ...(lengthM && { tail }) };
}

async function lengthsOf(store: Store, ids: string[]): Promise<Map<string, number | undefined>> {
  if (ids.length === 0) return new Map();
  const rows = await store.rows<{ run_id: string; body: string }>(
    `SELECT j.run_id, train.body FROM judgements j JOIN documents manifest ON manifest.id = j.reference
       JOIN documents train ON train.id = json_extract_string(manifest.body, '$.train')
     WHERE j.current AND j.run_id IN ${sqlTexts(ids)}`,
  );
  return new Map(rows.map(({ run_id, body }) => [run_id, (JSON.parse(body) as Train).length]));
}

/** When the signalling's log has each signal at stop. */
function stopsBySignal({ aspects = [] }: Reference, [fromMs, toMs]: Range): (id: string) => Range[] {
  const changes = groupBy(aspects, ({ signal }) => labelKey(signal));
  return (id) =>
    (changes.get(labelKey(id)) ?? []).flatMap(({ aspect, time }, i, all): Range[] => {
      const start = Math.max(fromMs, Date.parse(time));
      const end = Math.min(toMs, all[i + 1] ? Date.parse(all[i + 1].time) : toMs);
      return aspect === "parada" && start < end ? [[start, end]] : [];
    });
}

interface Scene {
  own: RunSummary;
  trace: RunTrace;
  period: Period;
  km: number;
  clocks: Clocks;
}

/** Null when the investigated train's position is not known. */
export async function trafficOf(
  store: Store,
  subject: Subject,
  nearby: Neighbour[],
  scene: Scene,
): Promise<Traffic | null> {
  const { run, reference, way } = subject;
  const { own, trace, period, km, clocks } = scene;
  const times: Range = [period.fromMs + clocks(run.id), Math.max(period.toMs, period.fromMs + 1000) + clocks(run.id)];
  const instants = instantsOver(times, MOST_POINTS);
  const first = courseOf(run, own, trace.train_length_m, instants, clocks);
  const [ownLow, ownHigh] = extent(first.head);
  if (ownLow > ownHigh) return null;

  const drawn = nearby.slice(0, MOST_TRAINS);
  const lengths = await lengthsOf(
    store,
    drawn.map((other) => other.run.id),
  );
  const others = drawn.map((it) => courseOf(it.rows, it.run, lengths.get(it.run.id), instants, clocks));
  const shared = drawn
    .flatMap(({ sharings }) => sharings)
    .flatMap(({ block, times }) => {
      const at = momentAt(run, times[0] - clocks(run.id)).pk ?? ownLow;
      // Where two lines have a block of one name, the way tells them apart by adding the line's.
      const [kms] = reference.line.blocks
        .filter(({ id }) => id === block || id.startsWith(`${block} (`))
        .map(({ from, to }) => extent([from, to]))
        .sort((a, b) => Math.abs(a[0] + a[1] - 2 * at) - Math.abs(b[0] + b[1] - 2 * at));
      return kms ? { times, kms } : [];
    });
  const inReach = others.flatMap(({ head }, i) =>
    head.filter((at) => at !== null && (drawn[i].shared_block || (at >= ownLow - km && at <= ownHigh + km))),
  );
  const [low, high] = extent([ownLow, ownHigh, ...inReach]);
  const marginKm = Math.max(MARGIN.leastKm, (high - low) * MARGIN.share);
  const kms: Range = [low - marginKm, high + marginKm];
  const sign = directionAt(run, rowAt(run, period.focusMs)) < 0 ? -1 : 1;
  const signs = drawn.every(({ same_direction }) => same_direction) ? [sign] : [1, -1];
  const { stations, signals, zones } = tracksideOf(reference.line, kms, signs);
  const stopsOf = stopsBySignal(reference, times);
  return {
    ...way,
    time_zone: trace.time_zone,
    sign,
    times,
    kms,
    trains: [first, ...others],
    stations,
    signals: signals.map((signal) => ({ ...signal, at_stop: stopsOf(signal.id) })),
    blocks: zones.flatMap(({ kind, ...block }) => (kind === "blocks" ? block : [])),
    shared,
  };
}
