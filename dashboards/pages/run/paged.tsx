import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { Button } from "../ui/layout.tsx";
import { PAGE_ROWS } from "../ui/table.tsx";

interface PagedProps<Row> {
  rows: Row[];
  /** The place of the row whose page comes first. */
  startAt?: number;
  children: (shown: Row[], offset: number) => ComponentChildren;
}

/** A list that the page already holds, and that may have thousands of rows, a page at a time. */
export function Paged<Row>({ rows, startAt = 0, children }: PagedProps<Row>): VNode {
  const [wanted, setWanted] = useState<number>();
  const offset = Math.floor(Math.max(0, Math.min(wanted ?? startAt, rows.length - 1)) / PAGE_ROWS) * PAGE_ROWS;
  const [first, last, total] = [offset + 1, Math.min(rows.length, offset + PAGE_ROWS), rows.length].map((it) =>
    number(it),
  );
  return (
    <>
      {children(rows.slice(offset, offset + PAGE_ROWS), offset)}
      {rows.length > PAGE_ROWS && (
        <footer class="pager">
          <span class="quiet">
            {t("{first}–{last} of {total}", "{first}–{last} de {total}", { first, last, total })}
          </span>
          <div class="actions">
            <Button disabled={offset === 0} onClick={() => setWanted(offset - PAGE_ROWS)}>
              {t("Previous", "Anteriores")}
            </Button>
            <Button disabled={offset + PAGE_ROWS >= rows.length} onClick={() => setWanted(offset + PAGE_ROWS)}>
              {t("Next", "Siguientes")}
            </Button>
          </div>
        </footer>
      )}
    </>
  );
}
