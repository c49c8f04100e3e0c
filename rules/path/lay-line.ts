/** One line made of all that lies along a path. */
import { canonicalJson } from "../../model/digest.ts";
import type { Direction } from "../../model/fields.ts";
import type { Line } from "../../model/line.ts";
import type { Usage } from "../../model/network/usage.ts";
import type { Span } from "../kernels/limit-table.ts";
import { type DoubtfulLimit, repeatedKilometres } from "./doubts.ts";
import { type Known, placesOf, pointOn, spanOn } from "./layout.ts";

type ListOf<Item> = { [K in keyof Line]-?: NonNullable<Line[K]> extends Item[] ? K : never }[keyof Line];
type Sided = { direction?: Direction };

const OPPOSITE = { increasing: "decreasing", decreasing: "increasing" } as const;

function facing<T extends object>(part: Known, item: T): T {
  const { direction } = item as Sided;
  return direction && part.sign < 0 ? { ...item, direction: OPPOSITE[direction] } : item;
}

function spansOn<T extends Span>(part: Known, items: T[] = []): T[] {
  return items.flatMap((item) => {
    const { sure } = spanOn(part, item);
    return sure ? facing(part, { ...item, ...sure }) : [];
  });
}

function pointsOn<T extends { pk: number }>(part: Known, items: T[] = []): T[] {
  return items.flatMap((item) => {
    const pk = pointOn(part, item.pk);
    return pk === undefined ? [] : facing(part, { ...item, pk });
  });
}

/** Where the speed table has two readings, the higher is sure to hold and the lower is a doubt. */
function speedsOn(part: Known, doubts: DoubtfulLimit[]): Line["speeds"] {
  const reason = repeatedKilometres(part.line.id);
  const open = part.line.speeds.flatMap((entry) => spanOn(part, entry).possible.map((span) => ({ ...entry, ...span })));
  const raised = open.map(({ by_type = {}, ...entry }) => {
    doubts.push({ ...entry, kmh: Math.min(entry.limit, ...Object.values(by_type)), reason });
    const rivals = open.filter(({ from, to }) => from < entry.to && to > entry.from);
    const limit = Math.max(...rivals.flatMap((it) => [it.limit, ...Object.values(it.by_type ?? {})]));
    return facing(part, { ...entry, limit });
  });
  return [...spansOn(part, part.line.speeds), ...raised];
}

export function usageOn({ line, sign }: Pick<Known, "line" | "sign">): Usage {
  const turned = <T>(tracks: T | Record<Direction, string>) => {
    if (sign > 0 || typeof tracks !== "object") return tracks;
    const { increasing, decreasing } = tracks as Record<Direction, string>;
    return { increasing: decreasing, decreasing: increasing };
  };
  return {
    default_regime: line.default_regime,
    default_track: turned(line.default_track),
    preferred_track: turned(line.preferred_track),
  };
}

/** What a signal is called along the path: its id, and its line too where another line has the same id. */
export type SignalNames = (line: Line, id: string) => string;

export function signalNames(parts: Known[]): SignalNames {
  const owners = new Map<string, Line | null>();
  for (const { line } of parts) {
    for (const { id } of line.signals) owners.set(id, owners.has(id) && owners.get(id) !== line ? null : line);
  }
  return (line, id) => (owners.get(id) === null ? `${id} (${line.id})` : id);
}

function signalsOn(part: Known, nameOf: SignalNames): Line["signals"] {
  return pointsOn(part, part.line.signals).map((signal) => {
    const away = (km: number) => Math.abs(km - signal.pk);
    const points = signal.danger_point === undefined ? [] : placesOf(part, signal.danger_point);
    return { ...signal, id: nameOf(part.line, signal.id), danger_point: points.sort((a, b) => away(a) - away(b))[0] };
  });
}

/** It keeps the id, rulebooks and time zone of `first`. */
export function layLine(first: Line, parts: Known[], nameOf: SignalNames, doubts: DoubtfulLimit[]): Line {
  const spans = <K extends ListOf<Span>>(list: K) =>
    parts.flatMap((part) => spansOn(part, part.line[list] as Span[])) as NonNullable<Line[K]>;
  const points = <K extends ListOf<{ pk: number }>>(list: K) =>
    parts.flatMap((part) => pointsOn(part, part.line[list] as { pk: number }[])) as NonNullable<Line[K]>;
  const shared = <K extends keyof Usage>(key: K): Usage[K] => {
    const values = parts.map((part) => usageOn(part)[key]);
    return new Set(values.map(canonicalJson)).size === 1 ? values[0] : undefined;
  };
  return {
    ...first,
    location: first.location ?? parts.find(({ line }) => line.location)?.line.location,
    default_regime: shared("default_regime"),
    default_track: shared("default_track"),
    preferred_track: shared("preferred_track"),
    junctions: undefined,
    kilometre_breaks: undefined,
    geometry: [],
    speeds: parts.flatMap((part) => speedsOn(part, doubts)),
    signals: parts.flatMap((part) => signalsOn(part, nameOf)),
    gradients: parts.flatMap((part) =>
      spansOn(part, part.line.gradients).map((slope) => ({ ...slope, permille: part.sign * slope.permille })),
    ),
    tunnels: spans("tunnels"),
    viaducts: spans("viaducts"),
    track_conditions: spans("track_conditions"),
    shunting_zones: spans("shunting_zones"),
    neutral_sections: spans("neutral_sections"),
    switches: spans("switches"),
    blocks: spans("blocks"),
    stations: points("stations"),
    balises: points("balises"),
    level_crossings: parts.some(({ line }) => line.level_crossings) ? points("level_crossings") : undefined,
  };
}
