/** One course through a heap of drawn pieces, which may come in any order, either way round, and with both tracks. */
import Flatbush from "flatbush";
import FlatQueue from "flatqueue";
import type { Point, Way } from "./material.ts";
import { boxAround, metresBetween, turnDegrees } from "./polyline.ts";

/** Loose ends that face each other are joined across a hole up to this long. */
const LONGEST_HOLE_M = 2000;
const MINOR_WAY_COST = 3;

/** The step to a point of the course. A hole has no way. */
export interface CourseStep {
  point: Point;
  way?: Way;
  /** Taken as the way is drawn. */
  forward: boolean;
}

interface Edge extends CourseStep {
  to: number;
  metres: number;
}

class Graph {
  readonly points: Point[] = [];
  readonly edges: Edge[][] = [];
  private readonly nodes = new Map<string, number>();
  private readonly parents: number[] = [];

  nodeAt(point: Point): number {
    const key = `${point[0].toFixed(7)} ${point[1].toFixed(7)}`;
    if (!this.nodes.has(key)) {
      this.nodes.set(key, this.points.length);
      this.parents.push(this.points.length);
      this.points.push(point);
      this.edges.push([]);
    }
    return this.nodes.get(key) as number;
  }

  /** The same for all the nodes that are connected. */
  partOf(node: number): number {
    let at = node;
    while (this.parents[at] !== at) at = this.parents[at] = this.parents[this.parents[at]];
    return at;
  }

  join(from: number, to: number, way?: Way): void {
    if (from === to) return;
    const metres = metresBetween(this.points[from], this.points[to]);
    this.edges[from].push({ to, point: this.points[to], metres, way, forward: true });
    this.edges[to].push({ to: from, point: this.points[from], metres, way, forward: false });
    this.parents[this.partOf(to)] = this.partOf(from);
  }

  /** The cheapest way to each node that can be reached, and the nodes from the nearest to the furthest. */
  search(start: number) {
    const costs = new Map([[start, 0]]);
    const arrivals = new Map<number, { from: number; edge: Edge }>();
    const reached = new Set<number>();
    const queue = new FlatQueue<number>();
    queue.push(start, 0);
    for (let from = queue.pop(); from !== undefined; from = queue.pop()) {
      if (reached.has(from)) continue;
      reached.add(from);
      for (const edge of this.edges[from]) {
        const cost = (costs.get(from) as number) + edge.metres * (edge.way?.minor ? MINOR_WAY_COST : 1);
        if (cost >= (costs.get(edge.to) ?? Number.POSITIVE_INFINITY)) continue;
        costs.set(edge.to, cost);
        arrivals.set(edge.to, { from, edge });
        queue.push(edge.to, cost);
      }
    }
    return { arrivals, reached };
  }

  /** The furthest node that is reached from `start` by way of `through`, with no turning back after it. */
  furthest(start: number, through = start): number {
    const { arrivals, reached } = this.search(start);
    const beyondM = new Map([[through, 0]]);
    let best = through;
    for (const node of reached) {
      const arrival = arrivals.get(node);
      const soFarM = arrival && beyondM.get(arrival.from);
      if (!arrival || soFarM === undefined) continue;
      const before = arrivals.get(arrival.from);
      const back = before && turnDegrees(this.points[before.from], before.edge.point, arrival.edge.point) > 135;
      if (back && arrival.edge.way && before.edge.way && arrival.edge.way !== before.edge.way) continue;
      beyondM.set(node, soFarM + (arrival.edge.way?.minor ? 0 : arrival.edge.metres));
      if ((beyondM.get(node) as number) > (beyondM.get(best) as number)) best = node;
    }
    return best;
  }
}

function bridgeHoles(graph: Graph): void {
  const { points, edges } = graph;
  const ends = [...edges.keys()].filter((node) => edges[node].length === 1);
  if (ends.length < 3) return;
  const index = new Flatbush(ends.length);
  for (const end of ends) index.add(...points[end], ...points[end]);
  index.finish();
  const facing = (a: number, b: number): boolean =>
    turnDegrees(edges[a][0].point, points[a], points[b], edges[b][0].point) < 90;
  const holes = ends.flatMap((a) =>
    index
      .neighbors(...points[a], 12, boxAround(points[a], LONGEST_HOLE_M)[2] - points[a][0])
      .map((k) => ({ a, b: ends[k], metres: metresBetween(points[a], points[ends[k]]) }))
      .filter(({ b, metres }) => a !== b && metres <= LONGEST_HOLE_M && facing(a, b)),
  );
  for (const { a, b } of holes.sort((x, y) => x.metres - y.metres)) {
    if (graph.partOf(a) !== graph.partOf(b) && edges[a].length === 1 && edges[b].length === 1) graph.join(a, b);
  }
}

/** The longest course, or the one through the two points `via`. */
export function courseThrough(ways: Way[], via?: [Point, Point]): CourseStep[] {
  if (ways.length === 1) return ways[0].points.map((point) => ({ point, way: ways[0], forward: true }));
  const graph = new Graph();
  for (const way of ways) {
    const nodes = way.points.map((point) => graph.nodeAt(point));
    for (let k = 1; k < nodes.length; k++) graph.join(nodes[k - 1], nodes[k], way);
  }
  bridgeHoles(graph);
  const lengthsM = new Map<number, number>();
  graph.edges.forEach((edges, node) => {
    for (const { metres } of edges) lengthsM.set(graph.partOf(node), (lengthsM.get(graph.partOf(node)) ?? 0) + metres);
  });
  const [largest] = [...lengthsM].reduce((a, b) => (b[1] > a[1] ? b : a), [0, 0]);
  const nodes = [...graph.points.keys()].filter((node) => graph.partOf(node) === largest);
  const nearest = (point: Point): number =>
    nodes.reduce((a, b) => (metresBetween(point, graph.points[b]) < metresBetween(point, graph.points[a]) ? b : a));
  const [one, other] = via?.map(nearest) ?? [];
  const guided = one !== other;
  const start = guided ? graph.furthest(other, one) : graph.furthest(largest);
  const { arrivals } = graph.search(start);
  const steps: CourseStep[] = [];
  const end = graph.furthest(start, guided ? other : start);
  for (let at = arrivals.get(end); at; at = arrivals.get(at.from)) steps.push(at.edge);
  const course = [{ point: graph.points[start], forward: true }, ...steps.reverse()];
  if (steps.filter(({ forward }) => forward).length * 2 >= steps.length) return course;
  // It is turned round, to run as most of it was drawn.
  return course.map(({ point }, k) => ({ point, way: course[k + 1]?.way, forward: !course[k + 1]?.forward })).reverse();
}
