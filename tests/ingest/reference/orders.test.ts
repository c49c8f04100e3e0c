import { expect, test } from "vitest";
import { MAX_LIST_ROWS } from "../../../ingest/limits.ts";
import { readList } from "../../../ingest/reference/list.ts";
import { parseAspects, parseLtvs, parseOrders } from "../../../ingest/reference/parse.ts";

const options = { lineOf: () => undefined, timezone: "UTC" };
const orders = (...rows) =>
  parseOrders(Buffer.from(["time|kind|train|speed", ...rows].join("\n")), "orders.csv", options);

test.each([
  ["17002/17004", ["17002", "17004"]],
  ["17002, 17004 y 17006", ["17002", "17004", "17006"]],
  ["17002 17004", ["17002", "17004"]],
  ["Trenes nº 17.002 y 17.004", ["17002", "17004"]],
  ["17002/3", ["17002", "17003"]],
  ["Tren 17002", ["17002"]],
  ["AVE 2100", ["2100", "AVE 2100"]],
  ["1,7002E+04", ["17002"]],
  ["T-12", ["T-12"]],
  ["todos", [undefined]],
  ["Todos los trenes", [undefined]],
  ["*", [undefined]],
])("an order for %s is understood", async (cell, trains) => {
  expect((await orders(`2024-03-12 10:00|speed|${cell}|60`)).map(({ train }) => train)).toEqual(trains);
});

test.each(["pares", "#DIV/0!", "Mercancías", "17002-17010", "todos menos el 17002", "excepto 17002", "17002 al 17010"])(
  "an order for %s is refused, since it could not be applied",
  async (cell) => {
    await expect(orders(`2024-03-12 10:00|speed|${cell}|60`)).rejects.toThrow(
      /line 2, train: .* does not say which trains/,
    );
  },
);

test("an order that would have no effect is refused", async () => {
  await expect(orders("2024-03-12 10:00|speed|17002|")).rejects.toThrow(/line 2, speed: it is empty/);
  await expect(orders("2024-03-12 10:00|possession|101/103|")).rejects.toThrow(/one train alone/);
});

test("every bad cell is listed at once, in either language, and its advice can be followed", async () => {
  const error = await orders("ayer|speed|1|rápido", "2024-03-12 10:00|volar|1|60").catch((it) => it);
  expect(error.message.split("\n").map((line) => line.split(":")[0])).toEqual(
    ["line 2, time", "line 2, speed", "line 3, kind"].map((at) => `orders.csv, ${at}`),
  );
  expect(error.sentence.es).toMatch(/fila 2, velocidad.*Entrada en cantón ocupado/s);
  expect(error.sentence.es).not.toMatch(/_|Give|found/);
  expect(await orders("2024-03-12 10:00|Entrada en cantón ocupado|1|")).toMatchObject([{ kind: "enter_occupied" }]);
});

test("an LTV keeps Adif's code beside its id, and its line's number without the name", async () => {
  const table =
    "id,code,línea,pkini,pkfin,speed,trenes\nltv-48,000051791,050-CAN TUNIS-FIGUERES,2,1,160,Todos los trenes\n";
  expect(await parseLtvs(Buffer.from(table), "ltv.csv", options)).toEqual([
    { id: "ltv-48", code: "000051791", line: "050", pk_from: 2, pk_to: 1, speed: 160 },
  ]);
});

test("the signalling's log is read oldest first", async () => {
  const table = "Fecha;Hora;Señal;Indicación\n12/03/2024;10:00:09;E2;Parada\n12/03/2024;10:00:01;E2;Vía libre\n";
  expect(await parseAspects(Buffer.from(table), "ctc.csv", options)).toEqual([
    { time: "2024-03-12T10:00:01Z", signal: "E2", aspect: "via_libre" },
    { time: "2024-03-12T10:00:09Z", signal: "E2", aspect: "parada" },
  ]);
});

test("a list may have exactly as many rows as the limit, under a title", async () => {
  const kind = { fields: ["driver"], spellings: {}, required: [["driver"]] };
  const list = (rows) => readList(Buffer.from(`Title\ndriver,x\n${"a,b\n".repeat(rows)}`), "r.csv", kind, {});
  expect((await list(MAX_LIST_ROWS)).rows).toHaveLength(MAX_LIST_ROWS);
  await expect(list(MAX_LIST_ROWS + 1)).rejects.toThrow(/limit of 200,000 rows/);
});
