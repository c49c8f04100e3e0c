import type { AspectChange } from "../../model/aspect-log.ts";
import type { Line } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import type { Order } from "../../model/order.ts";
import type { RosterEntry } from "../../model/roster.ts";
import type { RulebookFile } from "../../model/rulebook.ts";
import type { Timetable } from "../../model/timetable.ts";
import type { Train } from "../../model/train.ts";

/** Reference data for any number of runs, as plain JSON. */
export interface Library {
  lines: Line[];
  trains: Train[];
  /** Each names its line. */
  ltvs: Ltv[];
  orders: Order[];
  roster: RosterEntry[];
  rulebooks: RulebookFile[];
  timetables: Timetable[];
  aspects: AspectChange[];
}

/** What the user said of these runs in particular, which comes before what the library would pick. */
export interface Choices {
  /** The line of runs that name none. */
  line?: string;
  /** Nobody named that line: it was the only one known. */
  lineAssumed?: boolean;
  train?: Train;
  rulebook?: string;
  /** An empty list of LTVs was given. */
  noLtvs?: boolean;
  /** The orders in the library are all that these runs had, even if none concerns them. */
  orders?: boolean;
}

export function libraryOf(parts: Partial<Library> = {}): Library {
  const { lines = [], trains = [], ltvs = [], orders = [], roster = [], rulebooks = [] } = parts;
  const { timetables = [], aspects = [] } = parts;
  return { lines, trains, ltvs, orders, roster, rulebooks, timetables, aspects };
}
