/** The horizontal axis that the charts along a line or a run share. */
import * as Plot from "@observablehq/plot";
import { TERMS } from "../../model/glossary/terms.ts";
import type { Language } from "../../model/phrase.ts";
import { localText, offsetMs } from "../../model/time-zone.ts";
import { COLOUR, FONT_PX } from "./theme.ts";
import { kmIn, pkIn, placeOn, type Way } from "./way.ts";
import { pkLabel } from "./words.ts";

export type Range = [number, number];

/** A stretch of kilometres or of time, laid over a chart's width. */
export class Axis {
  readonly low: number;
  readonly high: number;

  constructor(
    readonly kind: "pk" | "time",
    /** From left to right, so descending for a run towards lower kilometres. */
    readonly domain: Range,
    readonly rangePx: Range,
    readonly timeZone = "UTC",
    /** Its kilometres are distances along this way, and are labelled with the lines' own. */
    readonly way: Way = { line: "", sections: [] },
  ) {
    this.low = Math.min(...domain);
    this.high = Math.max(...domain);
  }

  px(x: number): number {
    const [[a, b], [left, right]] = [this.domain, this.rangePx];
    return left + ((x - a) / (b - a)) * (right - left);
  }

  at(px: number): number {
    const [[a, b], [left, right]] = [this.domain, this.rangePx];
    return a + ((px - left) / (right - left)) * (b - a);
  }

  shows(x: number | null): x is number {
    return x !== null && x >= this.low && x <= this.high;
  }

  /** The items that can be seen, each with the part of its stretch that is in view. */
  clip<T>(items: T[], stretchOf: (item: T) => (number | null)[]): (T & Clipped)[] {
    return items.flatMap((item) => {
      const [a, b] = stretchOf(item);
      if (a === null || b === null) return [];
      const [x1, x2] = [Math.max(this.low, Math.min(a, b)), Math.min(this.high, Math.max(a, b))];
      return x1 > x2 ? [] : { ...item, x1, x2, x: (x1 + x2) / 2, widthPx: Math.abs(this.px(x2) - this.px(x1)) };
    });
  }

  /** The options that put a chart on this axis. */
  options(width: number): Plot.PlotOptions {
    const [marginLeft, right] = this.rangePx;
    return { marginLeft, marginRight: width - right, x: { type: "linear", domain: this.domain, axis: null } };
  }

  private step(): number {
    const least = ((this.high - this.low) * TICK_PX) / (this.rangePx[1] - this.rangePx[0]);
    const steps = this.kind === "time" ? TIME_STEPS_S.map((seconds) => seconds * 1000) : PK_STEPS_KM;
    const longest = steps[steps.length - 1];
    return steps.find((step) => step >= least) ?? Math.ceil(least / longest) * longest;
  }

  private sections(): (Way["sections"][number] & Clipped)[] {
    const sections = this.kind === "pk" ? this.way.sections : [];
    // The first and last lines go on beyond the run.
    return this.clip(sections, (it) => [
      it === sections[0] ? -Infinity : it.fromKm,
      it === sections.at(-1) ? Infinity : it.toKm,
    ]);
  }

  ticks(): number[] {
    const step = this.step();
    const multiples = ([low, high]: Range) => {
      const first = Math.ceil(low / step);
      return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
    };
    const sections = this.sections();
    if (sections.length === 0) {
      const shift = this.kind === "time" ? offsetMs(this.timeZone, this.low) : 0;
      return multiples([this.low + shift, this.high + shift]).map((tick) => tick - shift);
    }
    const all = sections.flatMap((section) =>
      multiples(extent([pkIn(section, section.x1), pkIn(section, section.x2)]))
        .map((pk) => kmIn(section, pk))
        // A border is labelled by the section that starts there.
        .filter((km) => km < section.x2 || km === this.high),
    );
    const ticks: number[] = [];
    for (const km of all.sort((a, b) => a - b)) if (km - (ticks.at(-1) ?? -Infinity) > step * 0.6) ticks.push(km);
    return ticks;
  }

  grid(): Plot.Markish {
    const borders = this.sections().flatMap(({ fromKm }, i) => (i > 0 ? fromKm : []));
    return [
      Plot.ruleX(this.ticks(), { stroke: COLOUR.grid, strokeOpacity: 0.7 }),
      Plot.ruleX(borders, { stroke: COLOUR.unknown }),
    ];
  }

  labels(language: Language = "en"): Plot.Markish {
    const step = this.step();
    const pkText = (pk: number) => (step < 1 ? pkLabel(pk) : String(Math.round(pk)));
    const tickFormat =
      this.kind === "pk"
        ? (km: number) => pkText(placeOn(this.way, km).pk)
        : (ms: number) => localText(this.timeZone, ms).slice(11, step < 60_000 ? 19 : 16);
    const caption = { dy: 30, fill: COLOUR.muted, fontSize: FONT_PX };
    const lines = this.sections().map(({ x, line, widthPx }) => {
      const named = `${TERMS.line[language]} ${line}, PK`;
      return { x, text: [named, line].find((text) => text.length * FONT_PX * 0.6 < widthPx) ?? "" };
    });
    return [
      Plot.axisX(this.ticks(), { tickFormat, tickSize: 4, label: null, color: COLOUR.muted, fontSize: FONT_PX }),
      lines.length > 0
        ? Plot.text(lines, { ...caption, x: "x", text: "text", frameAnchor: "bottom", fontWeight: 600 })
        : Plot.text([this.kind === "pk" ? "PK" : this.timeZone], { ...caption, frameAnchor: "bottom-right" }),
    ];
  }
}

export interface Clipped {
  x1: number;
  x2: number;
  /** The middle. */
  x: number;
  widthPx: number;
}

/** The room that `labels` needs under a chart. */
export const AXIS_PX = 34;
const TICK_PX = 70;
const PK_STEPS_KM = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100];
const TIME_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];

export function extent(values: Iterable<number | null>): Range {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value === null) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}
