/** Reference data in short, whether it is stored or has just been read from files. */
import type { Line } from "../../model/line.ts";
import { asSentence } from "../../model/phrase.ts";
import { describeRulebook, RULEBOOK_IDS } from "../../rules/catalogue.ts";
import type { Library } from "../../store/reference/library.ts";
import type { Excerpt, Holdings, LineDrawing, LineOutline } from "./preview-shapes.ts";

const ROWS_SHOWN = 50;
const POINTS_DRAWN = 1000;

const excerpt = <Item>(items: Item[]): Excerpt<Item> => ({ total: items.length, first: items.slice(0, ROWS_SHOWN) });

/** The library keeps them by day, so the latest are among its last. */
function latest<Item extends { time: string }>(items: Item[]): Excerpt<Item> {
  const last = items.slice(-100 * ROWS_SHOWN).sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
  return { ...excerpt(last), total: items.length };
}

function outlineOf({ id, name, rulebook, timezone, speeds, stations, signals, geometry }: Line): LineOutline {
  const end = (pick: typeof Math.min) =>
    speeds.reduce<number | null>((pk, { from, to }) => pick(pk ?? from, from, to), null);
  return {
    ...{ id, name: name ?? null, rulebook, timezone: timezone ?? null, from: end(Math.min), to: end(Math.max) },
    ...{ speeds: speeds.length, stations: stations.length, signals: signals.length, drawn: geometry.length > 1 },
  };
}

export function drawingOf({ id, speeds, stations, geometry, kilometre_breaks }: Line): LineDrawing {
  const step = Math.ceil(geometry.length / POINTS_DRAWN);
  return {
    id,
    speeds,
    stations,
    kilometre_breaks,
    geometry: geometry.filter((_, i) => i % step === 0 || i === geometry.length - 1),
  };
}

export function holdingsOf({ lines, ltvs, trains, orders, roster, aspects, timetables, rulebooks }: Library): Holdings {
  return {
    lines: lines.map(outlineOf),
    ltvs: excerpt(ltvs),
    trains: excerpt(trains),
    orders: latest(orders),
    roster: excerpt(roster),
    aspects: latest(aspects),
    timetables: timetables.map(({ name = null, services, stops }) => ({
      name,
      services: services.length,
      stops: stops.length,
    })),
    rulebooks: [...RULEBOOK_IDS.filter((id) => !rulebooks.some((own) => own.id === id)), ...rulebooks].map((source) => {
      const { id, title } = describeRulebook(source);
      return { id, title: asSentence(title), built_in: typeof source === "string" };
    }),
  };
}
