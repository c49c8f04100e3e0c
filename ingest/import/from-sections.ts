/** A line from drawn sections that each give the kilometres of their ends, as Adif's do. */
import type { Line } from "../../model/line.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { disagreements, geometryOf, postsOn, senseOf, soundPosts } from "./kilometres.ts";
import type { Landmark, Point, Section } from "./material.ts";
import { metresBetween, Polyline } from "./polyline.ts";

/** Sections meet when their ends are this close. */
const MEETING_M = 100;
/** Adif rounds kilometres to a tenth, so a smaller step between two sections is no break. */
const SAME_KM = 0.06;
/** A longer step back is another count of kilometres, which one line cannot hold. */
const LONGEST_STEP_BACK_KM = 5;

const first = ({ points }: Section): Point => points[0];
const last = ({ points }: Section): Point => points[points.length - 1];

function landmarksOf(section: Section, landmarks: Landmark[]): Landmark[] {
  const [low, high] = [Math.min(section.from, section.to), Math.max(section.from, section.to)];
  return landmarks.filter(({ pk = Number.NaN, section: id }) => pk >= low && pk <= high && (!id || id === section.id));
}

/** Whether the drawing runs from `to` to `from`: as its kilometre points say, else as its neighbours' ends do. */
function isDrawnBackwards(section: Section, all: Section[], landmarks: Landmark[]): boolean {
  const track = new Polyline(section.points);
  const posts = postsOn(track, landmarksOf(section, landmarks));
  const sense = senseOf(posts);
  if (sense !== 0) return sense !== Math.sign(section.to - section.from);
  const missM = (point: Point, pk: number): number => {
    const place = section.places?.[pk === section.from ? 0 : 1];
    const neighbours = all.filter(
      (it) =>
        it !== section &&
        ([it.from, it.to].some((km) => Math.abs(km - pk) <= SAME_KM) || (place && it.places?.includes(place))),
    );
    const apartM = neighbours.flatMap((it) => [first(it), last(it)].map((end) => metresBetween(point, end)));
    return apartM.length > 0 ? Math.min(...apartM) : 0;
  };
  const strayM = (from: number, to: number): number =>
    posts.reduce(
      (sum, { pk, alongM }) => sum + Math.abs(from + ((to - from) * alongM) / track.lengthM - pk) * 1000,
      0,
    ) +
    missM(first(section), from) +
    missM(last(section), to);
  return strayM(section.to, section.from) < strayM(section.from, section.to);
}

function rising(section: Section, backwards: boolean): Section {
  const falls = section.from > section.to;
  const points = backwards === falls ? section.points : section.points.toReversed();
  const [one, other] = section.places ?? [];
  return falls
    ? { ...section, from: section.to, to: section.from, places: [other, one], points }
    : { ...section, points };
}

/** Sections that follow one another on the ground, the longest chain first. */
function chainsOf(sections: Section[]): Section[][] {
  const links = sections
    .flatMap((a) => sections.map((b) => ({ a, b, stepKm: b.from - a.to })))
    .filter(({ a, b, stepKm }) => b.from > a.from && stepKm >= -LONGEST_STEP_BACK_KM)
    .filter(({ a, b }) => metresBetween(last(a), first(b)) <= MEETING_M)
    .sort((x, y) => Math.abs(x.stepKm) - Math.abs(y.stepKm));
  const [next, followers] = [new Map<Section, Section>(), new Set<Section>()];
  for (const { a, b } of links) {
    if (next.has(a) || followers.has(b)) continue;
    next.set(a, b);
    followers.add(b);
  }
  const chains = sections
    .filter((section) => !followers.has(section))
    .map((head) => {
      const chain: Section[] = [];
      for (let at: Section | undefined = head; at; at = next.get(at)) chain.push(at);
      return chain;
    });
  const km = (chain: Section[]): number => chain.reduce((sum, { from, to }) => sum + to - from, 0);
  return chains.sort((a, b) => km(b) - km(a));
}

export interface SectionedLine {
  geometry: Line["geometry"];
  breaks: NonNullable<Line["kilometre_breaks"]>;
  /** The coded places at the ends of the sections. */
  places: { code: string; pk: number }[];
  remarks: Sentence[];
}

export function lineFromSections(drawn: Section[], landmarks: Landmark[]): SectionedLine {
  const line: SectionedLine = { geometry: [], breaks: [], places: [], remarks: [] };
  const sections = drawn.filter(({ from, to }) => from !== to);
  const kept: Section[] = [];
  for (const chain of chainsOf(sections.map((it) => rising(it, isDrawnBackwards(it, sections, landmarks))))) {
    const earlier = [...kept];
    for (const section of chain) {
      const rival = earlier.find(({ from, to }) => Math.min(to, section.to) - Math.max(from, section.from) > SAME_KM);
      const middle = section.points[section.points.length >> 1];
      const isAgain = rival && earlier.some(({ points }) => new Polyline(points).nearest(middle, MEETING_M));
      if (!rival) kept.push(section);
      if (!rival || isAgain) continue;
      line.remarks.push(
        phrase(
          "The section from km {from} to {to} overlaps the kilometres of another that lies elsewhere, and is not drawn. Import it as a line of its own.",
          "El tramo del km {from} al {to} repite kilómetros de otro que está en otro lugar, y no se traza. Impórtelo como una línea aparte.",
          { from: section.from, to: section.to },
        ),
      );
    }
  }
  kept.sort((a, b) => a.from - b.from);
  kept.forEach((section, k) => {
    const before = kept[k - 1];
    const meets = before && metresBetween(last(before), first(section)) <= MEETING_M;
    const steps = before && Math.abs(section.from - before.to) > SAME_KM;
    const ends = before && { from: before.to, to: section.from };
    if (steps && meets) line.breaks.push(ends);
    else if (before && !meets) {
      line.remarks.push(
        phrase(
          "The drawing has a gap of {metres} m from km {from} to {to}, which is bridged by a straight line.",
          "El trazado tiene un hueco de {metres} m del km {from} al {to}, que se salva con una recta.",
          { ...ends, metres: Math.round(metresBetween(last(before), first(section))) },
        ),
      );
    }
    const track = new Polyline(section.points);
    const [start, end] = [
      { alongM: 0, pk: steps || !before ? section.from : before.to },
      { alongM: track.lengthM, pk: section.to },
    ];
    const inner = soundPosts(postsOn(track, landmarksOf(section, landmarks))).sound.filter(
      ({ pk, alongM }) => pk > start.pk && pk < end.pk && alongM > 0 && alongM < end.alongM,
    );
    for (const remark of disagreements([start, end])) line.remarks.push(remark);
    for (const vertex of geometryOf(track, [start, ...inner, end]).slice(before && !steps ? 1 : 0))
      line.geometry.push(vertex);
    section.places?.forEach((code, side) => {
      if (code && !line.places.some((it) => it.code === code)) line.places.push({ code, pk: [start, end][side].pk });
    });
  });
  return line;
}
