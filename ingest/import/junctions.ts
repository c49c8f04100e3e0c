/** Where imported lines meet. */
import { groupBy } from "../../model/group.ts";
import type { Line } from "../../model/line.ts";
import type { SectionedLine } from "./from-sections.ts";
import { locator } from "./kilometres.ts";

/** A line that ends this close to another joins it. */
const JOINING_M = 50;

export interface PlacedLine {
  line: Line;
  places: SectionedLine["places"];
}

function join(line: Line, pk: number, other: Line, otherPk: number): void {
  const states = (one: Line, at: number, to: Line): boolean =>
    Boolean(one.junctions?.some((it) => it.line === to.id && Math.abs(it.pk - at) < 0.5));
  if (states(line, pk, other) || states(other, otherPk, line)) return;
  line.junctions = [...(line.junctions ?? []), { pk, line: other.id, line_pk: otherPk }];
}

/**
 * Lines whose sections name their end places meet at those, since lines of different gauge may lie side by side.
 * Any other line joins those on which it ends, `known` ones included.
 */
export function addJunctions(all: PlacedLine[], known: Line[]): void {
  const places = all.flatMap(({ line, places }) => places.map((place) => ({ line, ...place })));
  for (const shared of groupBy(places, ({ code }) => code).values()) {
    shared.forEach((one, k) => {
      for (const other of shared.slice(0, k)) join(one.line, one.pk, other.line, other.pk);
    });
  }
  const imported = all.map(({ line }) => line);
  const others = [...imported, ...known.filter(({ id }) => !imported.some((line) => line.id === id))];
  const locators = others.map((line) => ({ line, locate: locator(line.geometry) }));
  const coded = new Set(places.map(({ line }) => line));
  for (const line of others) {
    const ends = line.geometry.length > 1 ? [line.geometry[0], line.geometry[line.geometry.length - 1]] : [];
    for (const { line: other, locate } of locators) {
      if (other === line || (coded.has(line) && coded.has(other))) continue;
      for (const { lon, lat, pk } of imported.includes(line) || imported.includes(other) ? ends : []) {
        const near = locate([lon, lat], JOINING_M);
        if (near && imported.includes(line)) join(line, pk, other, near.pk);
        else if (near) join(other, near.pk, line, pk);
      }
    }
  }
}
