/** What the imported files hold, before it is made into lines. */
import type { Line } from "../../model/line.ts";
import type { Sentence } from "../../model/phrase.ts";

export type Point = [lon: number, lat: number];

/** With a kilometre and a point it ties the two together. With a name and either, it is a station. */
export interface Landmark {
  line?: string;
  /** The id of the section that it lies on. */
  section?: string;
  pk?: number;
  point?: Point;
  name?: string;
  code?: string;
  /** It marks a kilometre first, and is taken for a station only on a line that has no others. */
  post?: boolean;
}

/** A drawn piece of one line, with the kilometres of its ends. It may be drawn either way. */
export interface Section {
  line?: string;
  id?: string;
  from: number;
  to: number;
  points: Point[];
  /** The codes of the places at `from` and at `to`. */
  places?: [string | undefined, string | undefined];
}

/** A drawn piece of track with no kilometres. */
export interface Way {
  line?: string;
  points: Point[];
  source?: string;
  /** The limits as drawn, and against it. */
  limitsKmh?: [number | undefined, number | undefined];
  tunnel?: boolean;
  /** A siding or a crossover, which the line follows only where it must. */
  minor?: boolean;
}

export interface Material {
  /** Line files, to which the other files add. */
  documents: Line[];
  speeds: { line?: string; name?: string; speeds: Line["speeds"] }[];
  sections: Section[];
  ways: Way[];
  landmarks: Landmark[];
  remarks: Sentence[];
}

export function joinMaterial(parts: Partial<Material>[]): Material {
  const all = <K extends keyof Material>(key: K) => parts.flatMap((part): unknown[] => part[key] ?? []) as Material[K];
  return {
    documents: all("documents"),
    speeds: all("speeds"),
    sections: all("sections"),
    ways: all("ways"),
    landmarks: all("landmarks"),
    remarks: all("remarks"),
  };
}

export const isPoint = (value: unknown): value is Point =>
  Array.isArray(value) && Math.abs(value[0] ?? Number.NaN) <= 180 && Math.abs(value[1] ?? Number.NaN) <= 90;

/** To the metre. */
export const roundedKm = (km: number): number => Math.round(km * 1000) / 1000;
