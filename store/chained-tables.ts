import type { ChainedTable } from "./core/chained.ts";
import * as actions from "./schema/format-2/actions.ts";
import * as cases from "./schema/format-2/cases.ts";
import * as data from "./schema/format-2/data.ts";
import * as runs from "./schema/format-2/runs.ts";
import * as stream from "./schema/format-2/stream.ts";

/** Every `ChainedTable` that a schema file exports, so that none can be left out of `verify` or retention. */
export const CHAINED_TABLES = [actions, cases, data, runs, stream]
  .flatMap((schema): unknown[] => Object.values(schema))
  .filter((it): it is ChainedTable => typeof it === "object" && it !== null && "kind" in it && "table" in it);
