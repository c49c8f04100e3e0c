import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { changed } from "../kit/address.ts";
import { number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { useWidth } from "./hooks.ts";
import { LinkButton } from "./layout.tsx";

export interface Column<Row> {
  head: string;
  cell: (row: Row, index: number) => ComponentChildren;
  /** `number` aligns right, `tight` never wraps, `wide` takes the room left over, and `spare` goes when room is short. */
  kind?: "number" | "number spare" | "tight" | "wide" | "controls";
}

export const column = <Row,>(head: string, cell: Column<Row>["cell"], kind?: Column<Row>["kind"]): Column<Row> => ({
  head,
  cell,
  kind,
});

interface RowOptions<Row> {
  rowClass?: (row: Row) => string;
  /** Needed where rows hold controls and may change places. */
  rowKey?: (row: Row) => string | number;
}

interface TableProps<Row> extends RowOptions<Row> {
  label: string;
  rows: Row[];
  columns: (Column<Row> | false)[];
}

function Table<Row>({ label, rows, columns: all, rowClass, rowKey }: TableProps<Row>): VNode {
  const columns = all.filter((one) => one !== false);
  const scroller = useRef<HTMLDivElement>(null);
  const widthPx = useWidth(scroller);
  const [scrolls, setScrolls] = useState(false);
  useLayoutEffect(() => {
    const box = scroller.current;
    if (box && widthPx) setScrolls(box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight);
  }, [widthPx, rows]);
  // Only a table that scrolls needs a stop for the keyboard.
  const stop = scrolls && ({ tabIndex: 0, role: "group", "aria-label": label } as const);
  return (
    <div class="table" ref={scroller} {...stop}>
      <table>
        <caption class="unseen">{label}</caption>
        <thead>
          <tr>
            {columns.map(({ head, kind }, i) => (
              <th key={i} scope="col" class={kind}>
                {kind === "controls" ? <span class="unseen">{head}</span> : head}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={rowKey?.(row) ?? index} class={rowClass?.(row)}>
              {columns.map(({ cell, kind }, i) => (
                <td key={i} class={kind}>
                  {cell(row, index)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A function, because in JSX the compiler does not carry the rows' type into their columns. */
export function table<Row>(
  label: string,
  rows: Row[],
  columns: (Column<Row> | false)[],
  options?: RowOptions<Row>,
): VNode {
  return <Table label={label} rows={rows} columns={columns} {...options} />;
}

/** A cell of two lines, the second of them quiet. */
export const stacked = (main: ComponentChildren, under: ComponentChildren): VNode => (
  <>
    <div>{main}</div>
    <div class="quiet">{under}</div>
  </>
);

export const PAGE_ROWS = 50;

export function Pager({ total, offset }: { total: number; offset: number }): VNode {
  const [first, last] = [Math.min(total, offset + 1), Math.min(total, offset + PAGE_ROWS)].map((row) => number(row));
  return (
    <footer class="pager">
      <span class="quiet">
        {t("{first}–{last} of {total}", "{first}–{last} de {total}", { first, last, total: number(total) })}
      </span>
      <div class="actions">
        {offset > 0 && (
          <LinkButton href={changed({ offset: Math.max(0, offset - PAGE_ROWS) || null })}>
            {t("Previous", "Anteriores")}
          </LinkButton>
        )}
        {offset + PAGE_ROWS < total && (
          <LinkButton href={changed({ offset: offset + PAGE_ROWS })}>{t("Next", "Siguientes")}</LinkButton>
        )}
      </div>
    </footer>
  );
}
