import type { Sentence } from "../../model/phrase.ts";

export interface Limit {
  kmh: number;
  cause: string;
  /** Without it, the rulebook's article for the cause. */
  article?: string;
  /** The LTV, order or other item of reference data that sets it. */
  source?: string;
  /** Why it may not apply to this train. An excess over it is only an advisory. */
  doubt?: Sentence;
  /** What to supply to settle the doubt, where that is not the track, the train or the position. */
  remedy?: Sentence;
  /** The infrastructure manager's code for an LTV. */
  code?: string;
}

/** Two kilometre points, in either order. */
export interface Span {
  from: number;
  to: number;
}

export interface Zone extends Span {
  limit: Limit;
  headOnly?: boolean;
}

/** 1 towards higher kilometres, -1 towards lower ones, 0 when the recording does not show which. */
export type Sign = 1 | -1 | 0;

/**
 * The lowest limit on the head of one train at each point of its way: n edges and n + 1 cells.
 * Edges are kilometres times the sign of travel, so they always rise. Cell k ends at edge k.
 */
export interface LimitTable {
  edges: Float64Array;
  kmh: Float64Array;
  limits: (Limit | undefined)[];
  /** Where the head leaves each cell's zone. From there on only the tail is in it. */
  headOut: Float64Array;
  /** The next cell with a lower limit, and where it starts: at infinity when there is none. */
  nextLower: Int32Array;
  lowerFrom: Float64Array;
  lowestKmh: number;
}

const NONE = Number.POSITIVE_INFINITY;

/** To the tenth of a metre, as a recorded pk is, so that an edge and a sample on it are equal. */
const snap = (km: number) => Math.round(km * 1e4) / 1e4;

/** Where the head enters a span and where a train of that length has left it, on the rising scale of a table. */
export function passage({ from, to }: Span, sign: Sign, lengthM = 0): [enters: number, leaves: number] {
  const [low, high] = from < to ? [from, to] : [to, from];
  const tailKm = sign === 0 ? 0 : lengthM / 1000;
  return sign < 0 ? [-snap(high), -snap(low - tailKm)] : [snap(low), snap(high + tailKm)];
}

/** It is `bisect` without the call at each step, since the hot loops use it. */
export function cellAt(edges: Float64Array, x: number): number {
  let low = 0;
  let high = edges.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (edges[middle] > x) high = middle;
    else low = middle + 1;
  }
  return low;
}

const sortedOnce = (values: number[]) => new Float64Array([...new Set(values)]).sort();

/** Joins neighbouring cells that one zone rules, so that every edge is a real change. */
function pack(edges: Float64Array, limits: (Limit | undefined)[], headOut: number[]): LimitTable {
  const starts = (k: number) => k === 0 || limits[k] !== limits[k - 1] || headOut[k] !== headOut[k - 1];
  const kept = limits.filter((_, k) => starts(k));
  const keptEdges = edges.filter((_, k) => starts(k + 1));
  const kmh = new Float64Array(kept.map((limit) => limit?.kmh ?? NONE));
  const nextLower = new Int32Array(kmh.length);
  const lowerFrom = new Float64Array(kmh.length);
  for (let k = kmh.length - 1; k >= 0; k--) {
    let next = k + 1;
    while (next < kmh.length && kmh[next] >= kmh[k]) next = nextLower[next];
    nextLower[k] = next;
    lowerFrom[k] = next < kmh.length ? keptEdges[next - 1] : NONE;
  }
  return {
    edges: keptEdges,
    kmh,
    limits: kept,
    headOut: new Float64Array(headOut.filter((_, k) => starts(k))),
    nextLower,
    lowerFrom,
    lowestKmh: kmh.reduce((lowest, own) => Math.min(lowest, own)),
  };
}

export function buildLimitTable(zones: readonly Zone[], sign: Sign, lengthM: number): LimitTable {
  // A limit at a single point, as at a level crossing, still needs a cell.
  const passages = zones.map((zone) =>
    passage(zone, sign, (!zone.headOnly && lengthM) || (zone.from === zone.to ? 0.1 : 0)),
  );
  const exits = zones.map((zone) => passage(zone, sign)[1]);
  const edges = sortedOnce(passages.map(([enters]) => enters).concat(passages.map(([, leaves]) => leaves)));
  const owners = new Array<number>(edges.length + 1).fill(-1);
  // The lowest is painted last. Among equals it is the one that ends last, which is the one the head is in.
  const order = [...zones.keys()].sort((a, b) => zones[b].limit.kmh - zones[a].limit.kmh || exits[a] - exits[b]);
  for (const z of order) owners.fill(z, cellAt(edges, passages[z][0]), cellAt(edges, passages[z][1]));
  return pack(
    edges,
    owners.map((z) => (z < 0 ? undefined : zones[z].limit)),
    owners.map((z) => (z < 0 ? NONE : exits[z])),
  );
}

/** The highest of several tables at each point: what surely applies when any one of them might. */
export function highestOf(tables: LimitTable[]): LimitTable {
  if (tables.length === 1) return tables[0];
  const edges = sortedOnce(tables.flatMap((table) => [...table.edges]));
  const cells = [-NONE, ...edges].map((x) =>
    tables
      .map((table) => ({ table, k: cellAt(table.edges, x) }))
      .reduce((best, cell) => (cell.table.kmh[cell.k] > best.table.kmh[best.k] ? cell : best)),
  );
  return pack(
    edges,
    cells.map(({ table, k }) => table.limits[k]),
    cells.map(({ table, k }) => table.headOut[k]),
  );
}
