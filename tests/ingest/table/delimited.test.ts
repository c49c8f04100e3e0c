import fc from "fast-check";
import { expect, test } from "vitest";
import { scanDelimited } from "../../../ingest/table/delimited.ts";
import { rowTexts } from "../../../ingest/table/grid.ts";

test("any table comes back from its CSV, wherever its cells fall among the words of memory", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1é€,;|"\n !'), maxLength: 7 }).map((text) => text.trim());
  const table = fc.array(fc.array(cell, { minLength: 2, maxLength: 5 }), { minLength: 1, maxLength: 8 });
  const separators = fc.constantFrom(",", ";", "\t", "|");
  const property = fc.property(
    table,
    separators,
    fc.constantFrom("\n", "\r\n"),
    fc.boolean(),
    (rows, separator, end, closed) => {
      const written = (text) =>
        /["\n]/.test(text) || text.includes(separator) ? `"${text.replaceAll('"', '""')}"` : text;
      const csv = rows.map((row) => row.map(written).join(separator)).join(end) + (closed ? end : "");
      const grid = scanDelimited(Buffer.from(csv), separator, "table.csv");
      expect(Array.from({ length: grid.rows }, (_, row) => rowTexts(grid, row))).toEqual(rows);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 1000 });
});

test("a table that outgrows the first guess at its size keeps every cell and line", () => {
  const grid = scanDelimited(Buffer.from(`${"long,".repeat(5000)}\n${"1,2\n".repeat(9000)}`), ",", "table.csv");
  expect([grid.rows, grid.lines[9000], rowTexts(grid, 9000)]).toEqual([9001, 9001, ["1", "2"]]);
});
