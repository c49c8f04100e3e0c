import fc from "fast-check";
import { afterEach, expect, test } from "vitest";
import { scanDelimited } from "../../../ingest/table/delimited.ts";
import { rowTexts } from "../../../ingest/table/grid.ts";
import { SIMD, simdGrid } from "../../../ingest/table/simd.ts";
import { read } from "../read-support.ts";

const USUAL = SIMD.fromBytes;
afterEach(() => {
  SIMD.fromBytes = USUAL;
});

async function bothWays(work) {
  const results = [];
  for (const fromBytes of [0, Number.POSITIVE_INFINITY]) {
    SIMD.fromBytes = fromBytes;
    results.push(await work());
  }
  return results;
}

test("the build gives WebAssembly that this machine runs", () => {
  expect(simdGrid(Buffer.from("a,b\n".repeat(5000)), 44)?.rows).toBe(5000);
});

test("both paths find the same cells in any text", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."aé1,,,;\n\r \0"), maxLength: 300, size: "max" });
  const property = fc.asyncProperty(text, fc.constantFrom(",", ";"), async (content, separator) => {
    const [fast, plain] = await bothWays(() => {
      const { rows, starts, firstCell, lines } = scanDelimited(Buffer.from(content), separator, "table.csv");
      return [
        [...starts.subarray(0, firstCell[rows] + 1)],
        [...firstCell.subarray(0, rows + 1)],
        [...lines.subarray(0, rows)],
      ];
    });
    expect(fast).toEqual(plain);
  });
  await fc.assert(property, { seed: 7, numRuns: 500 });
});

test("both paths give the same recording, or the same refusal, from dirty rows", async () => {
  const odd = fc.string({ unit: fc.constantFrom(..."0123456789.,+- :Z"), maxLength: 18 });
  const mostly = (usual) => fc.oneof({ arbitrary: usual, weight: 12 }, fc.constant(""), odd);
  const number = fc
    .tuple(fc.double({ min: -200, max: 9000, noNaN: true }), fc.oneof(fc.nat(3), fc.nat(13)))
    .map(([value, places]) => value.toFixed(places));
  const clock = fc.nat(86_399).map((s) => new Date(s * 1000).toISOString().slice(11, 19));
  const stamp = (days) =>
    fc
      .tuple(fc.constantFrom(...days), clock, fc.constantFrom("", "Z", ".5", ".250Z", ".1234567", "+02:00", "-15:00"))
      .map((parts) => parts.join(""));
  const rows = (days) =>
    fc.array(
      fc.tuple(
        mostly(stamp(days)),
        mostly(number),
        mostly(fc.oneof(number, fc.constant("84+413"))),
        fc.constantFrom("", "released", "aflojado", "service", "-"),
        mostly(
          fc.constantFrom(
            "L1",
            "l1",
            "a long event, number one",
            "a long event, number two",
            "sixteen letters.",
            "sixteen letters!",
          ),
        ),
      ),
      { minLength: 5, maxLength: 30 },
    );
  const file = fc
    .constantFrom(["2024-03-25T", "2024-02-30T", "2024-03-26 "], ["03/04/2024 ", "25/04/2024 "], [""])
    .chain(rows);
  let readable = 0;
  const property = fc.asyncProperty(
    file,
    fc.constantFrom("\n", "\r\n"),
    fc.constantFrom("", '"'),
    async (table, end, mark) => {
      const body = table.map((row, k) =>
        row
          .slice(0, k % 9 === 8 ? 3 : 5)
          .map((cell) => mark + cell + mark)
          .join(";"),
      );
      const text = ["time;speed;pk;brake;event", ...body].join(end);
      const [fast, plain] = await bothWays(() => read(text, { constants: { date: "2024-03-25" } }).catch(String));
      expect(fast).toEqual(plain);
      if (fast.samples) readable++;
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 300 });
  expect(readable).toBeGreaterThan(150);
});

test("a column with more texts than the fast path holds is still read", async () => {
  const rows = Array.from({ length: 3000 }, (_, k) => `${1711360800 + k},80,note ${k % 1500}`);
  const [fast, plain] = await bothWays(() => read(["time,speed,event", ...rows].join("\n")));
  expect([fast.samples.event.values.length, fast]).toEqual([1501, plain]);
});

test("a table keeps its cells after another has been scanned", () => {
  SIMD.fromBytes = 0;
  const [first, second] = ["a,bb\nccc,d\n", "eeee,f\ng,h\n"].map((text) =>
    scanDelimited(Buffer.from(text), ",", "table.csv"),
  );
  expect([rowTexts(first, 1), rowTexts(second, 0), rowTexts(first, 0)].join()).toBe("ccc,d,eeee,f,a,bb");
});
