/** A way over the network, and the places along it. */
import type { Line } from "../../model/line.ts";
import { type Arc, kmAt, type Network, type Spot, turned } from "./graph.ts";

export interface Step {
  arc: Arc;
  fromM: number;
  toM: number;
}

/** A line, and a place on its scale. */
export interface Place {
  line: Line;
  km: number;
}

/** The arcs entered so far, latest first. */
export interface Trail {
  arc: Arc;
  before?: Trail;
}

export class Walk {
  readonly lengthM: number;
  /** The step and the place that `seek` last found. */
  step: Step;
  km = Number.NaN;

  constructor(readonly steps: Step[]) {
    this.lengthM = steps.reduce((sum, { fromM, toM }) => sum + toM - fromM, 0);
    [this.step] = steps;
  }

  /** From a spot, through a trail, to a place on the trail's last arc. */
  static along(start: Spot, trail: Trail | undefined, toM: number): Walk {
    const arcs: Arc[] = [];
    for (let at = trail; at; at = at.before) arcs.unshift(at.arc);
    const steps = [start.arc, ...arcs].map((arc, k) => ({
      arc,
      fromM: k === 0 ? start.atM : 0,
      toM: k === arcs.length ? toM : arc.lengthM,
    }));
    return new Walk(steps);
  }

  /** Before its start and past its end, a walk goes on along the line. */
  seek(metres: number): this {
    const { steps } = this;
    let [k, leftM] = [0, metres];
    for (; k < steps.length - 1 && leftM > steps[k].toM - steps[k].fromM; k++) leftM -= steps[k].toM - steps[k].fromM;
    this.step = steps[k];
    this.km = kmAt(this.step.arc, this.step.fromM + leftM);
    return this;
  }
}

/** As far as a train can go from a spot with no choice to make. */
export function onlyWay(start: Spot, mostM: number): Walk {
  let [{ arc }, trail, leftM] = [start, undefined as Trail | undefined, start.atM + mostM];
  while (leftM > arc.lengthM && arc.next.length === 1 && !arc.exit) {
    leftM -= arc.lengthM;
    [{ arc }] = arc.next;
    trail = { arc, before: trail };
  }
  return Walk.along(start, trail, Math.min(leftM, arc.lengthM));
}

/** A search between two places gives up after this many arcs. */
const MOST_ARCS = 5000;

/** Every way from one place to another with no turn-back, shortest first. */
export function waysBetween(network: Network, from: Place, to: Place, mostM: number): Walk[] {
  const [start, end] = [network.spotAt(from.line, from.km), network.spotAt(to.line, to.km)];
  if (!start || !end) return [];
  const ways: Walk[] = [];
  const ends = [end, turned(end)];
  const open = [start, turned(start)].map((spot) => ({
    spot,
    arc: spot.arc,
    trail: undefined as Trail | undefined,
    ranM: -spot.atM,
  }));
  for (let k = 0; k < open.length && k < MOST_ARCS; k++) {
    const { spot, arc, trail, ranM } = open[k];
    for (const { atM } of ends.filter((it) => it.arc === arc)) {
      if (ranM + atM >= 0 && ranM + atM <= mostM) ways.push(Walk.along(spot, trail, atM));
    }
    if (ranM + arc.lengthM > mostM) continue;
    for (const next of arc.next) {
      open.push({ spot, arc: next.arc, trail: { arc: next.arc, before: trail }, ranM: ranM + arc.lengthM });
    }
  }
  return ways.sort((a, b) => a.lengthM - b.lengthM);
}
