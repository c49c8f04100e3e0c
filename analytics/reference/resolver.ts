import { type Line, lineSchema } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Order } from "../../model/order.ts";
import type { Reference } from "../../model/reference.ts";
import type { QualityNote, Run } from "../../model/run.ts";
import { DAY_MS, localDay } from "../../model/time-zone.ts";
import type { Train } from "../../model/train.ts";
import { endOfOrder, rulebookIdAt } from "../../rules/catalogue.ts";
import { type Choices, groupBy, type Library, labelKey } from "./library.ts";

export interface Resolved {
  reference: Reference;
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

const utcDay = (timeMs: number): number => Math.floor(timeMs / DAY_MS);

function memo<T>(make: (key: string) => T): (key: string) => T {
  const made = new Map<string, T>();
  return (key) => made.get(key) ?? (made.set(key, make(key)).get(key) as T);
}

function orderFinder(all: Order[]): (run: Run, line: Line, train?: string, complete?: boolean) => Order[] | undefined {
  const timed = all.map((order, place) => ({
    order,
    place,
    line: labelKey(order.line ?? ""),
    fromMs: Date.parse(order.time),
    toMs: endOfOrder(order),
  }));
  const byTrain = groupBy(timed, ({ order }) => labelKey(order.train ?? ""));
  const days = new Set(timed.map(({ line, fromMs }) => `${line}/${utcDay(fromMs)}`));
  return (run, line, train, complete) => {
    const [startMs, endMs] = [run.samples.time[0], run.samples.time[run.samples.length - 1]];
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
      train: order.train && (train ?? order.train),
    }));
  };
}

export function createResolver(library: Library, given: Choices = {}): Resolver {
  const lines = new Map([
    ...library.lines.flatMap((line) => (line.name ? [[labelKey(line.name), line] as const] : [])),
    ...library.lines.map((line) => [labelKey(line.id), line] as const),
  ]);
  const trains = groupBy(library.trains, (train) => labelKey(train.number ?? ""));
  const ltvsByLine = groupBy(library.ltvs, (ltv) => labelKey(ltv.line ?? ""));
  const ltvsOf = memo((id): Ltv[] | undefined => ltvsByLine.get(labelKey(id))?.map((ltv) => ({ ...ltv, line: id })));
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
      const cause = run.line ? `There is no data for line ${run.line}` : "The recording names no line";
      notes.push({ kind: "line-unknown", message: `${cause}, so no line limit was checked. Give its line file.` });
    } else if (!run.line && !choices.line) {
      notes.push({ kind: "line-assumed", message: `The recording names no line; ${line.id} is the only one known.` });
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
      const whose = `train ${chosen.number}${chosen.date ? ` on ${chosen.date}` : ""}`;
      notes.push({ kind: "train-unmatched", message: `The train document is for ${whose}, and was not used here.` });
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
      return {
        reference: {
          line,
          train,
          ltvs: ltvsOf(line.id),
          orders: ordersOf(run, line, run.train ?? train?.number, choices.orders),
          rulebook: rulebookFor(line, run, choices.rulebook),
        },
        choices: { ...choices, line: !run.line && line.id !== UNKNOWN_LINE ? line.id : undefined },
        notes,
      };
    },
  };
}
