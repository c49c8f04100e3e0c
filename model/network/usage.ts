import type { Line } from "../line.ts";

/** How a line is usually worked, where the recording does not say. */
export type Usage = Pick<Line, "default_regime" | "default_track" | "preferred_track">;

/** On the rows from `from` up to `to`. Its directions are those of the line that the rules are given. */
export interface UsageOnRows extends Usage {
  from: number;
  to: number;
}

/** A path over several lines, laid out as one. */
export interface UnrolledLine extends Line {
  usage?: UsageOnRows[];
}

/** Covers all of a run's rows, in order. */
export function usageAlong(line: UnrolledLine, rows: number): UsageOnRows[] {
  const { usage, default_regime, default_track, preferred_track } = line;
  return usage ?? [{ from: 0, to: rows, default_regime, default_track, preferred_track }];
}
