/** Matches fixes to the network as one path: the nearest line counts, and so does whether a train could get onto it. */
import type { Line } from "../../model/line.ts";
import { areAlike, type Contest, type IsRestricted, joinContests } from "./alike.ts";
import { astrayAmong, type Probe } from "./astray.ts";
import { type Foot, FURTHEST_OFF_LINE_M, geometryOf, hasGeometry, metresApart } from "./geometry.ts";
import { kmAt, type Network } from "./graph.ts";
import { ALSO_FITS } from "./guess.ts";
import type { Movement } from "./halts.ts";
import { waysBetween } from "./walk.ts";

export interface Fixes {
  lat: Float64Array;
  lon: Float64Array;
  /** The rows whose fix is believed, in order. */
  rows: number[];
  /** The points of the lines that a row's fix may be on. */
  feetOf(row: number): Foot[];
  /** How far off a row's fix is known to be able to be. */
  errorOf(row: number): number;
  /** The user said which line it was. */
  named: boolean;
}

/** A fix that decides the path, with the cost of the best path through each of its feet. */
interface Key {
  row: number;
  feet: Foot[];
  own: number[];
  /** From each foot of the key before to each of this one's. */
  moves: number[][];
  total: number[];
  best: Foot;
}

// Our defaults. A cost is the logarithm of how much less likely something is.
const KEY_EVERY_M = 100;
/** A receiver's error changes slowly, so fixes count as independent only this far apart. */
const INDEPENDENT_M = 200;
/** A line is as good as the nearest one while it is within 1.5 times its distance and 6 m more. */
const NEARNESS = { times: 1.5, slackM: 6, spreadM: 6, mostCost: 3 };
const DETOUR = { slackM: 30, share: 0.3, metresACost: 30 };
/** Of a change of line where no junction is listed. */
const LEAP_COST = 12;
/** Fewer keys than this between two such changes are a stray fix. */
const SHORTEST_STAY = 3;
/** Two feet this close along the track, as on two sides of a junction, are one place. */
const ONE_PLACE_M = 300;

function nearnessCosts(feet: Foot[], weight: number): number[] {
  const barM = NEARNESS.times * Math.min(...feet.map(({ offM }) => offM)) + NEARNESS.slackM;
  return feet.map(
    ({ offM }) => weight * Math.min(NEARNESS.mostCost, Math.max(0, (offM - barM) / NEARNESS.spreadM) ** 2 / 2),
  );
}

function moveCost(network: Network, from: Foot, to: Foot, chordM: number, ranM: number): number {
  const slackM = DETOUR.slackM + DETOUR.share * chordM + Math.abs(from.offM - to.offM);
  const mostM = Math.max(chordM, ranM) + slackM + LEAP_COST * DETOUR.metresACost;
  const alongM =
    from.line === to.line
      ? Math.abs(to.km - from.km) * 1000
      : (waysBetween(network, from, to, mostM)[0]?.lengthM ?? Infinity);
  return Math.min(LEAP_COST, Math.max(0, alongM - Math.max(chordM, ranM) - slackM) / DETOUR.metresACost);
}

/** A fix every so often, and those on both sides of a hole. */
function probesOf({ lat, lon, rows, feetOf, errorOf }: Fixes): Probe[] {
  const probes: Probe[] = [];
  const near = (a: number, b: number) => metresApart(lat[a], lon[a], lat[b], lon[b]) < KEY_EVERY_M;
  for (let k = 0; k < rows.length; k++) {
    const [row, next] = [rows[k], rows[k + 1]];
    const inside = k > 0 && next !== undefined && (next === row + 1 || near(row, next));
    if (!inside || !near(probes[probes.length - 1].row, row))
      probes.push({ row, feet: feetOf(row), errorM: errorOf(row) });
  }
  return probes;
}

function keysOf(network: Network, probes: Probe[], { lat, lon }: Fixes, { netM }: Movement): Key[] {
  return probes.map(({ row, feet }, k) => {
    const before: Probe | undefined = probes[k - 1];
    const chordM = before ? metresApart(lat[before.row], lon[before.row], lat[row], lon[row]) : Infinity;
    const ranM = before ? Math.abs(netM[row] - netM[before.row]) : 0;
    const moves = before?.feet.map((from) => feet.map((to) => moveCost(network, from, to, chordM, ranM))) ?? [];
    return {
      row,
      feet,
      own: nearnessCosts(feet, Math.min(1, chordM / INDEPENDENT_M)),
      moves,
      total: [],
      best: feet[0],
    };
  });
}

/** The cheapest way to each foot from the start and from the end, which together say how good each is. */
function weigh(keys: Key[]): void {
  const cheapest = (costs: number[]) => costs.indexOf(Math.min(...costs));
  keys.forEach((key, k) => {
    const before = keys[k - 1]?.total;
    key.total = key.own.map(
      (own, to) => own + (before ? Math.min(...before.map((cost, from) => cost + key.moves[from][to])) : 0),
    );
  });
  let [ahead, chosen] = [[] as number[], -1];
  for (let k = keys.length - 1; k >= 0; k--) {
    const [key, next] = [keys[k], keys[k + 1]];
    const onward = ahead;
    ahead = key.feet.map((_, from) =>
      next ? Math.min(...next.own.map((own, to) => next.moves[from][to] + own + onward[to])) : 0,
    );
    chosen = cheapest(key.total.map((cost, from) => cost + (next ? next.moves[from][chosen] : 0)));
    key.best = key.feet[chosen];
    key.total = key.total.map((cost, from) => cost + ahead[from]);
  }
}

/** The keys of short stays on a line that the train could neither reach nor leave. */
function straysOf(keys: Key[]): Set<number> {
  const leaps = keys.flatMap(({ feet, best, moves }, k) => {
    const before = keys[k - 1];
    return before &&
      before.best.line !== best.line &&
      moves[before.feet.indexOf(before.best)][feet.indexOf(best)] === LEAP_COST
      ? k
      : [];
  });
  const short = leaps.flatMap((k, n) => (leaps[n + 1] - k < SHORTEST_STAY ? keys.slice(k, leaps[n + 1]) : []));
  return new Set(short.map(({ row }) => row));
}

function contestsOf(network: Network, keys: Key[], { time }: Movement, isRestricted?: IsRestricted): Contest[] {
  const contests = keys.flatMap(({ row, feet, total, best }, k) => {
    const least = Math.min(...total);
    const rivals = feet.filter(
      (foot, n) =>
        foot !== best &&
        total[n] - least < ALSO_FITS &&
        waysBetween(network, best, foot, ONE_PLACE_M + foot.offM).length === 0,
    );
    return rivals.map((rival) => ({
      first: k > 0 ? keys[k - 1].row + 1 : 0,
      last: k < keys.length - 1 ? keys[k + 1].row - 1 : time.length - 1,
      alike: areAlike(best, rival, time[row], isRestricted),
      lines: new Set([best.line, rival.line]),
    }));
  });
  return joinContests(contests);
}

/** A train may stand or turn between two keys, and so be a little beyond either. */
const BEYOND_KEYS_KM = (3 * KEY_EVERY_M) / 1000;

/** The parts of lines on which the fixes between two keys may lie, in order. */
function reachBetween(network: Network, from: Foot, to: Foot): { line: Line; ends: number[] }[] {
  const around = ({ line, km }: Foot) => ({ line, ends: [km - BEYOND_KEYS_KM, km + BEYOND_KEYS_KM] });
  if (from.line === to.line) {
    const near = Math.abs(to.km - from.km) < 2 * BEYOND_KEYS_KM;
    return near ? [{ line: from.line, ends: [...around(from).ends, ...around(to).ends] }] : [around(from), around(to)];
  }
  const [way] = waysBetween(network, from, to, 2000 * BEYOND_KEYS_KM);
  const steps = way?.steps.map(({ arc, fromM, toM }) => ({ line: arc.line, ends: [kmAt(arc, fromM), kmAt(arc, toM)] }));
  return steps?.filter(({ line }) => hasGeometry(line)) ?? [around(from), around(to)];
}

export interface FixMatch {
  /** The rows where another path fits too, and those on no known line. */
  contests: Contest[];
  astray: [first: number, last: number][];
}

/** Calls `put` for each fix that is on the path, with a foot that it reuses. */
export function matchFixes(
  network: Network,
  fixes: Fixes,
  movement: Movement,
  put: (row: number, foot: Foot) => void,
  isRestricted?: IsRestricted,
): FixMatch {
  const probes = probesOf(fixes);
  const groups = astrayAmong(probes, fixes.named);
  const astray = groups.map((group): [number, number] => [group[0].row, group[group.length - 1].row]);
  const away = new Set(groups.flat());
  const all = keysOf(
    network,
    probes.filter((probe) => probe.feet.length > 0 && !away.has(probe)),
    fixes,
    movement,
  );
  if (all.length === 0) return { contests: [], astray };
  weigh(all);
  const strays = straysOf(all);
  const keys = all.filter(({ row }) => !strays.has(row));
  const foot = { ...keys[0].best };
  let [k, part] = [-1, 0];
  let reach: ReturnType<typeof reachBetween> = [];
  for (const row of fixes.rows) {
    if (row === keys[k + 1]?.row) {
      k++;
      put(row, keys[k].best);
      [reach, part] = [reachBetween(network, keys[k].best, (keys[k + 1] ?? keys[k]).best), 0];
      continue;
    }
    foot.offM = FURTHEST_OFF_LINE_M;
    // Never back to an earlier part, so that noise at a junction does not change the line twice.
    for (let n = part; n < reach.length; n++) {
      const [{ line, ends }, offM] = [reach[n], foot.offM];
      geometryOf(line).project(foot, fixes.lat[row], fixes.lon[row], Math.min(...ends), Math.max(...ends));
      if (foot.offM < offM) part = n;
    }
    if (foot.offM < FURTHEST_OFF_LINE_M) put(row, foot);
  }
  return { contests: contestsOf(network, keys, movement, isRestricted), astray };
}
