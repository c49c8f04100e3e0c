import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { openStore } from "../../../store/open.ts";
import { readLibrary, saveLibrary } from "../../../store/reference/catalogue.ts";
import { readBrought } from "../../../store/reference/intake.ts";
import { libraryOf } from "../../../store/reference/library.ts";
import { scratch } from "../../support/cli.ts";

const file = (kind, text) => ({ kind, name: `${kind}.csv`, bytes: Buffer.from(text) });
const SPEEDS = file("speeds", "PK desde;PK hasta;Vmax\n0;20;120\n");

test("a new speed table keeps the rest of a stored line, and its LTVs are dated in the line's zone", async () => {
  const stored = lineSchema.parse({
    id: "010",
    rulebook: "nec-1997",
    timezone: "Europe/Madrid",
    signals: [{ id: "E1", pk: 3 }],
  });
  const files = [SPEEDS, file("ltvs", "PKINI;PKFIN;Velocidad\n2;1;30\n")];
  const { library } = await readBrought(files, libraryOf({ lines: [stored] }), { line: "010", date: "2024-03-04" });
  expect(library.lines).toMatchObject([{ rulebook: "nec-1997", signals: [{ id: "E1" }], speeds: [{ limit: 120 }] }]);
  expect(library.ltvs).toMatchObject([{ line: "010", valid_from: "2024-03-03T23:00:00Z" }]);
});

test("a table that names no line is answered with a question", async () => {
  await expect(readBrought([SPEEDS], libraryOf())).rejects.toMatchObject({ question: { setting: ["line"] } });
});

test("orders stored with their train cells as written are read for each train", async () => {
  const store = await openStore(scratch(), { create: true });
  const orders = ["17002/17004", "todos", "AVE 2100"].map((train) => ({
    time: "2024-03-12T10:00:00Z",
    kind: "speed",
    speed: 60,
    train,
  }));
  await saveLibrary(store, "test", { orders });
  expect((await readLibrary(store)).orders.map(({ train }) => train)).toEqual([
    "17002",
    "17004",
    undefined,
    "AVE 2100",
  ]);
  await store.close();
});
