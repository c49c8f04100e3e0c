import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import { type Line, lineSchema } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import { noteOf } from "../../model/note.ts";
import type { Order } from "../../model/order.ts";
import { phrase } from "../../model/phrase.ts";
import type { Reference } from "../../model/reference.ts";
import type { RosterEntry } from "../../model/roster.ts";
import type { QualityNote, Run } from "../../model/run.ts";
import { DAY_MS, localDay } from "../../model/time-zone.ts";
import type { Train } from "../../model/train.ts";
import { endOfOrder, rulebookIdAt } from "../../rules/catalogue.ts";
import type { Choices, Library } from "./library.ts";

/** With the roster's entries for the run's drivers, which only the rules over several runs read. */
export interface FullReference extends Reference {
  roster?: RosterEntry[];
}

export interface Resolved {
  reference: FullReference;
  /** The choices that bore on this run. */
  choices: Choices;
  /** What had to be assumed, or could not be found. */
  notes: QualityNote[];
}

/** Finds each run's reference data by its line and train. */
export interface Resolver {
  lineOf(id: string | null): Line | undefined;
  resolve(run: Run, choices?: Choices): Resolved;
}

/** Stands in for the line of a run that names none. */
export const UNKNOWN_LINE = "unknown";

const NO_LTVS: Ltv[] = [];
const utcDay = (timeMs: number): number => Math.floor(timeMs / DAY_MS);

function memo<T>(make: (key: string) => T): (key: string) => T {
  const made = new Map<string, T>();
  return (key) => made.get(key) ?? (made.set(key, make(key)).get(key) as T);
}

function driversOf({ samples: { driver } }: Run): string[] {
  return driver?.values.filter((value, code) => value && driver.codes.includes(code)).sort() ?? [];
}

const hoursOf = ({ samples }: Run): number[] => [samples.time[0], samples.time[samples.length - 1]];

/**
 * A run is judged with its own days' LTVs only, so that a change to another day's leaves its record as it is.
 * Equal lists are one object, since the rules keep what they prepare from each.
 */
function ltvFinder(all: Ltv[]): (run: Run, line: Line) => Ltv[] | undefined {
  const byLine = groupBy(all, (ltv) => labelKey(ltv.line ?? ""));
  const listOf = memo((key): Ltv[] => {
    const [line, places]: [string, number[]] = JSON.parse(key);
    return places.map((place) => ({ ...(byLine.get(labelKey(line)) as Ltv[])[place], line }));
  });
  const onDays = memo((key): Ltv[] | undefined => {
    const [line, first, last]: [string, number, number] = JSON.parse(key);
    const places = (byLine.get(labelKey(line)) ?? []).flatMap(({ valid_from, valid_to }, place) =>
      Date.parse(valid_from ?? "") >= (last + 1) * DAY_MS || Date.parse(valid_to ?? "") < first * DAY_MS ? [] : place,
    );
    return byLine.has(labelKey(line)) ? listOf(JSON.stringify([line, places])) : undefined;
  });
  return (run, line) => onDays(JSON.stringify([line.id, ...hoursOf(run).map(utcDay)]));
}

function orderFinder(all: Order[]): (run: Run, line: Line, train?: string, complete?: boolean) => Order[] | undefined {
  const timed = all.map((order, place) => ({
    order,
    place,
    line: labelKey(order.line ?? ""),
    fromMs: Date.parse(order.time),
    toMs: endOfOrder(order),
  }));
  // A possession concerns every train, whoever holds it.
  const byTrain = groupBy(timed, ({ order }) => (order.kind === "possession" ? "" : labelKey(order.train ?? "")));
  const days = new Set(timed.map(({ line, fromMs }) => `${line}/${utcDay(fromMs)}`));
  return (run, line, train, complete) => {
    const [startMs, endMs] = hoursOf(run);
    const lines = ["", labelKey(line.id)];
    const near = (train ? [...(byTrain.get("") ?? []), ...(byTrain.get(labelKey(train)) ?? [])] : timed)
      .filter((it) => lines.includes(it.line) && it.fromMs <= endMs + DAY_MS && it.toMs >= startMs - DAY_MS)
      .sort((a, b) => a.fromMs - b.fromMs || a.place - b.place);
    // Another day's orders say nothing of this one: with none for the day, a missing order accuses nobody.
    const supplied =
      complete ||
      lines.some((key) => days.has(`${key}/${utcDay(startMs)}`) || days.has(`${key}/${utcDay(endMs)}`)) ||
      near.some((it) => it.order.until && it.fromMs <= endMs && it.toMs >= startMs);
    if (!supplied) return undefined;
    return near.map(({ order }) => ({
      ...order,
      line: order.line && line.id,
      train: train && labelKey(order.train ?? "") === labelKey(train) ? train : order.train,
    }));
  };
}

export function createResolver(library: Library, given: Choices = {}): Resolver {
  const lines = new Map([
    ...library.lines.flatMap((line) => (line.name ? [[labelKey(line.name), line] as const] : [])),
    ...library.lines.map((line) => [labelKey(line.id), line] as const),
  ]);
  const trains = groupBy(library.trains, (train) => labelKey(train.number ?? ""));
  const ltvsOf = ltvFinder(library.ltvs);
  const rosters = groupBy(library.roster, ({ driver }) => driver);
  const emptyLine = memo((id) => lineSchema.parse({ id: id.slice(0, 200) }));
  const ordersOf = orderFinder(library.orders);
  const onlyLine = library.lines.length === 1 ? library.lines[0] : undefined;

  function lineOf(id: string | null, choices: Choices = given): Line | undefined {
    const wanted = id ?? choices.line;
    return wanted ? lines.get(labelKey(wanted)) : onlyLine;
  }

  function lineFor(run: Run, choices: Choices, notes: QualityNote[]): Line {
    const line = lineOf(run.line, choices);
    if (!line) {
      const cause = run.line
        ? phrase("There is no data for line {id}", "No hay datos de la línea {id}", { id: run.line })
        : phrase("The recording names no line", "El registro no indica la línea");
      const message = phrase(
        "{cause}, so no line limit was checked. Give its line file.",
        "{cause}, así que no se comprobó ningún límite de línea. Aporte su fichero.",
        { cause },
      );
      notes.push(noteOf("line-unknown", message));
    } else if (!run.line && (choices.lineAssumed || !choices.line)) {
      const message = phrase(
        "The recording names no line; {id} was the only one known.",
        "El registro no indica la línea; la {id} era la única conocida.",
        { id: line.id },
      );
      notes.push(noteOf("line-assumed", message));
    }
    return line ?? emptyLine(run.line ?? UNKNOWN_LINE);
  }

  function trainFor(run: Run, day: () => string, chosen: Train | undefined, notes: QualityNote[]): Train | undefined {
    if (chosen && !chosen.number) return chosen;
    const number = labelKey(run.train ?? chosen?.number ?? "");
    // The library's copy comes first, since it may have been corrected since.
    const known = [
      ...(trains.get(number) ?? []),
      ...(chosen && labelKey(chosen.number ?? "") === number ? [chosen] : []),
    ];
    const train = known.find((it) => it.date && it.date === day()) ?? known.find((it) => !it.date);
    if (chosen && !train) {
      const message = phrase(
        "The train document is for train {number}{day}, and was not used here.",
        "El documento es del tren {number}{day}, y aquí no se usó.",
        {
          number: String(chosen.number),
          day: chosen.date ? phrase(" on {date}", " del {date}", { date: chosen.date }) : "",
        },
      );
      notes.push(noteOf("train-unmatched", message));
    }
    return train;
  }

  function rulebookFor(line: Line, run: Run, chosen: string | undefined): Reference["rulebook"] {
    const id = chosen ?? rulebookIdAt(line, run.samples.time[0]);
    return library.rulebooks.find((file) => file.id === id) ?? chosen;
  }

  return {
    lineOf: (id) => lineOf(id),
    resolve(run, choices = given) {
      const notes: QualityNote[] = [];
      const line = lineFor(run, choices, notes);
      const day = (): string => localDay(line.timezone ?? "UTC", run.samples.time[0]);
      const train = trainFor(run, day, choices.train, notes);
      const ltvs = ltvsOf(run, line) ?? (choices.noLtvs ? NO_LTVS : undefined);
      if (!ltvs && lineOf(run.line, choices)) {
        const message = phrase(
          "No LTVs were supplied for line {id}, so none was checked. Give them with --ltv.",
          "No se aportaron LTV de la línea {id}, así que no se comprobó ninguna. Apórtelas con --ltv.",
          { id: line.id },
        );
        notes.push(noteOf("no-ltvs", message));
      }
      const drivers = rosters.size > 0 ? driversOf(run) : [];
      const roster = drivers.flatMap((driver) => rosters.get(driver) ?? []);
      const lineAssumed = notes.some(({ kind }) => kind === "line-assumed") || undefined;
      return {
        reference: {
          line,
          train,
          ltvs,
          orders: ordersOf(run, line, run.train ?? train?.number, choices.orders),
          roster: roster.length > 0 ? roster : undefined,
          rulebook: rulebookFor(line, run, choices.rulebook),
        },
        choices: { ...choices, lineAssumed, line: !run.line && line.id !== UNKNOWN_LINE ? line.id : undefined },
        notes,
      };
    },
  };
}
