import type { AssemblyOptions } from "../../ingest/assemble/assemble.ts";
import { bookedStopsOf } from "../../ingest/network/booked-stops.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import { type Line, lineSchema } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import { noteOf } from "../../model/note.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Reference } from "../../model/reference.ts";
import type { RosterEntry } from "../../model/roster.ts";
import type { QualityNote, Run } from "../../model/run.ts";
import { localDay } from "../../model/time-zone.ts";
import type { Train } from "../../model/train.ts";
import { rulebookIdAt } from "../../rules/catalogue.ts";
import { aspectFinder } from "./finders/aspects.ts";
import { hoursOf, memo } from "./finders/common.ts";
import { LtvList } from "./finders/ltvs.ts";
import { hasSpeedOrder, orderFinder } from "./finders/orders.ts";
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

/** Finds each run's reference data by its lines and train. It is also what `assembleRuns` needs to place a run. */
export interface Resolver extends Required<AssemblyOptions> {
  resolve(run: Run, choices?: Choices): Resolved;
}

/** Stands in for the line of a run that names none. */
export const UNKNOWN_LINE = "unknown";

const NO_LTVS: Ltv[] = [];

function driversOf({ samples: { driver } }: Run): string[] {
  return driver?.values.filter((value, code) => value && driver.codes.includes(code)).sort() ?? [];
}

/** The lines that a run's rows name after its first, in order. */
function laterLinesOf({ samples: { line }, line: first }: Run): string[] {
  const ids = new Set<string>();
  for (let row = 1; line && line.values.length > 2 && row < line.codes.length; row++) {
    if (line.codes[row] !== line.codes[row - 1]) ids.add(line.values[line.codes[row]]);
  }
  return [...ids].filter((id) => id && id !== first);
}

const noDataFor = (id: string): Sentence =>
  phrase(
    "There is no data for line {id}, so no line limit was checked. Give its line file.",
    "No hay datos de la línea {id}, así que no se comprobó ningún límite de línea. Aporte su fichero.",
    { id },
  );

const NO_LINE_NAMED = phrase(
  "The recording names no line, so no line limit was checked. Give its line file.",
  "El registro no indica la línea, así que no se comprobó ningún límite de línea. Aporte su fichero.",
);

function unusedDocument({ number = "", date }: Train): Sentence {
  return date
    ? phrase(
        "The train document is for train {number} on {date}, and was not used here.",
        "El documento es del tren {number} del {date}, y aquí no se usó.",
        { number, date },
      )
    : phrase(
        "The train document is for train {number}, and was not used here.",
        "El documento es del tren {number}, y aquí no se usó.",
        { number },
      );
}

export function createResolver(library: Library, given: Choices = {}): Resolver {
  const lines = new Map([
    ...library.lines.flatMap((line) => (line.name ? [[labelKey(line.name), line] as const] : [])),
    ...library.lines.map((line) => [labelKey(line.id), line] as const),
  ]);
  const trains = groupBy(library.trains, (train) => labelKey(train.number ?? ""));
  const ltvList = new LtvList(library.ltvs);
  const rosters = groupBy(library.roster, ({ driver }) => driver);
  const emptyLine = memo((id) => lineSchema.parse({ id: id.slice(0, 200) }));
  const ordersOf = orderFinder(library.orders);
  const aspectsOf = aspectFinder(library.aspects);
  const onlyLine = library.lines.length === 1 ? library.lines[0] : undefined;
  const chosenLine = given.line ? lines.get(labelKey(given.line)) : undefined;

  function lineOf(id: string | null, choices: Choices = given): Line | undefined {
    const wanted = id ?? choices.line;
    return wanted ? lines.get(labelKey(wanted)) : onlyLine;
  }

  function lineFor(run: Run, choices: Choices, notes: QualityNote[]): Line {
    const line = lineOf(run.line, choices);
    if (!line) {
      notes.push(noteOf("line-unknown", run.line ? noDataFor(run.line) : NO_LINE_NAMED));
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
    if (chosen && !train) notes.push(noteOf("train-unmatched", unusedDocument(chosen)));
    return train;
  }

  function rulebookFor(line: Line, run: Run, chosen: string | undefined): Reference["rulebook"] {
    const id = chosen ?? rulebookIdAt(line, run.samples.time[0]);
    return library.rulebooks.find((file) => file.id === id) ?? chosen;
  }

  return {
    lineOf: (id) => lineOf(id),
    lines: chosenLine ? [chosenLine] : given.line ? [] : library.lines,
    timetables: library.timetables,
    isRestricted: (line, pk, timeMs) =>
      ltvList.covers(line, pk, timeMs) || hasSpeedOrder(library.orders, line, pk, timeMs),
    resolve(run, choices = given) {
      const notes: QualityNote[] = [];
      const line = lineFor(run, choices, notes);
      const day = (): string => localDay(line.timezone ?? "UTC", run.samples.time[0]);
      const document = trainFor(run, day, choices.train, notes);
      const later = laterLinesOf(run);
      for (const id of later) if (!lineOf(id)) notes.push(noteOf("line-unknown", noDataFor(id)));
      const others = [...new Set(later.flatMap((id) => lineOf(id) ?? []))].filter((other) => other !== line);
      const all = [line, ...others];
      const number = run.train ?? document?.number;
      const booked = number && !document?.stops && bookedStopsOf(library.timetables, number, all, hoursOf(run));
      const train = booked ? { ...booked, ...document } : document;
      const ltvs = ltvList.during(run, all) ?? (choices.noLtvs ? NO_LTVS : undefined);
      if (lineOf(run.line, choices)) notes.push(...ltvList.notesOn(run, all, ltvs));
      const orders = ordersOf(run, all, number, choices.orders, notes);
      const drivers = rosters.size > 0 ? driversOf(run) : [];
      const roster = drivers.flatMap((driver) => rosters.get(driver) ?? []);
      const lineAssumed = notes.some(({ kind }) => kind === "line-assumed") || undefined;
      return {
        reference: {
          line,
          lines: others.length > 0 ? others : undefined,
          train,
          ltvs,
          orders,
          aspects: aspectsOf(run, all),
          roster: roster.length > 0 ? roster : undefined,
          rulebook: rulebookFor(line, run, choices.rulebook),
        },
        choices: { ...choices, lineAssumed, line: !run.line && line.id !== UNKNOWN_LINE ? line.id : undefined },
        notes,
      };
    },
  };
}
