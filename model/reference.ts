import type { AspectChange } from "./aspect-log.ts";
import type { Line } from "./line.ts";
import type { Ltv } from "./ltv.ts";
import type { Order } from "./order.ts";
import type { RulebookFile } from "./rulebook.ts";
import type { Train } from "./train.ts";

/** Everything one run is judged against, as plain JSON. LTVs and orders may include ones for other runs. */
export interface Reference {
  line: Line;
  /** The other lines that the run went over. */
  lines?: Line[];
  train?: Train;
  ltvs?: Ltv[];
  /** Absent when none were supplied, which is not the same as a list that holds none. */
  orders?: Order[];
  /** The signalling's own log around the run, oldest first. */
  aspects?: AspectChange[];
  /** A built-in id or an operator's file. Without it, the line's. */
  rulebook?: string | RulebookFile;
}
