import type { Reader } from "../../store/core/duckdb.ts";
import { VIEW_NAMES, VIEWS } from "../sql/views.ts";
import type { ViewColumns } from "./shapes.ts";

/** What a user's SQL can name. */
export async function viewColumns(store: Reader): Promise<ViewColumns[]> {
  const views: ViewColumns[] = [];
  for (const name of VIEW_NAMES) {
    const query = name === "samples" ? "FROM samples" : VIEWS[name].sql;
    const columns = await store.rows<ViewColumns["columns"][number]>(
      `SELECT column_name AS name, column_type AS type FROM (DESCRIBE SELECT * FROM (${query}))`,
    );
    views.push({ name, columns });
  }
  return views;
}
