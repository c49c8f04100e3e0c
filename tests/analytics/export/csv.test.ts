import { expect, test } from "vitest";
import { csvCell, csvText } from "../../../analytics/export/csv.ts";

test.each(["=1+1", "+1", "-1", "@SUM(A1)", " =1"])("the text %j is no formula", (text) => {
  expect(csvCell(text)).toBe(`'${text}`);
});

test("numbers stay numbers, and separators stay inside their cell", () => {
  expect(
    csvText(
      ["a", "b"],
      [
        [-1.5, 'x;=1\n"y"'],
        [null, true],
      ],
    ),
  ).toBe('\ufeffa,b\r\n-1.5,"x;=1\n""y"""\r\n,true\r\n');
});
