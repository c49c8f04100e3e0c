import { changed } from "./address.ts";
import { type Child, h, onWidth } from "./dom.ts";
import { number } from "./format.ts";
import { t } from "./language.ts";
import { linkButton } from "./layout.ts";

export interface Column<Row> {
  head: string;
  cell: (row: Row, index: number) => Child;
  /** `number` aligns right, `tight` never wraps, `wide` takes the room left over, and `spare` goes when room is short. */
  kind?: "number" | "number spare" | "tight" | "wide" | "controls";
}

export const column = <Row>(head: string, cell: Column<Row>["cell"], kind?: Column<Row>["kind"]): Column<Row> => ({
  head,
  cell,
  kind,
});

export function table<Row>(
  label: string,
  rows: Row[],
  maybeColumns: (Column<Row> | false)[],
  rowClass?: (row: Row) => string,
): HTMLElement {
  const columns = maybeColumns.filter((one) => one !== false);
  const heads = columns.map(({ head, kind }) =>
    h("th", { scope: "col", class: kind }, kind === "controls" ? h("span", "unseen", head) : head),
  );
  const body = rows.map((row, i) =>
    h(
      "tr",
      { class: rowClass?.(row) },
      columns.map(({ cell, kind }) => h("td", { class: kind }, cell(row, i))),
    ),
  );
  const scroller = h(
    "div",
    "table",
    h("table", {}, h("caption", "unseen", label), h("thead", {}, h("tr", {}, heads)), h("tbody", {}, body)),
  );
  // Only a table that scrolls needs a stop for the keyboard.
  onWidth(scroller, () => {
    if (scroller.scrollWidth <= scroller.clientWidth && scroller.scrollHeight <= scroller.clientHeight) return;
    Object.assign(scroller, { tabIndex: 0, role: "group", ariaLabel: label });
  });
  return scroller;
}

export const stacked = (main: Child, under: Child): Child => [h("div", {}, main), h("div", "quiet", under)];

/** A bar as long as `value` is of `most`. The figure stands beside it. */
export const bar = (value: number, most: number): HTMLElement =>
  h("span", { class: "bar", "--share": most > 0 ? value / most : 0 });

export const PAGE_ROWS = 50;

export function pager(total: number, offset: number): HTMLElement {
  const [first, last] = [Math.min(total, offset + 1), Math.min(total, offset + PAGE_ROWS)].map((row) => number(row));
  return h(
    "footer",
    "pager",
    h("span", "quiet", `${first}–${last} ${t("of", "de")} ${number(total)}`),
    h(
      "div",
      "actions",
      offset > 0 &&
        linkButton(changed({ offset: Math.max(0, offset - PAGE_ROWS) || null }), t("Previous", "Anteriores")),
      offset + PAGE_ROWS < total && linkButton(changed({ offset: offset + PAGE_ROWS }), t("Next", "Siguientes")),
    ),
  );
}
