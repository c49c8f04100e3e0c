import { describe, expect, test } from "vitest";
import * as reference from "../../../ingest/reference/parse.ts";
import { lineOf, lines, workbook } from "../read-support.ts";

const parser = (parse) => (content, options) => parse(Buffer.from(content), "file", { lineOf, ...options });
const line = parser(reference.parseLine);
const train = parser(reference.parseTrain);
const profile = parser(reference.parseProfile);
const rulebook = parser(reference.parseRulebook);
const ltvs = parser(reference.parseLtvs);
const orders = parser(reference.parseOrders);
const roster = parser(reference.parseRoster);

describe("YAML and JSON", () => {
  test("names keep their spelling, and numbers their value", () => {
    const parsed = line(
      lines(
        "id: 010",
        "signals: [{ id: 1.10, pk: 84+413, track: II }]",
        'speeds: [{ from: 0.50, to: "9,5", limit: "080" }]',
      ),
    );
    expect(parsed).toMatchObject({
      id: "010",
      signals: [{ id: "1.10", pk: 84.413, track: "2" }],
      speeds: [{ from: 0.5, to: 9.5, limit: 80 }],
    });
    expect(rulebook("id: own\nextends: rcf\nrules: { overspeed: { tolerance: 2.50 }, reversing: off }").rules).toEqual({
      overspeed: { tolerance: 2.5 },
      reversing: "off",
    });
  });

  test("any encoding, letter case and empty setting is read", () => {
    const text = "origin: Córdoba\nkind: Multiple Unit\npassengers: sí\nlength:\n";
    for (const bytes of [Buffer.from(text, "latin1"), Buffer.from(`\ufeff${text}`, "utf16le")]) {
      expect(train(bytes)).toEqual({ origin: "Córdoba", kind: "multiple_unit", passengers: true });
    }
  });

  test.each([
    [line, '{"id": "1", "speeds": [{"from": 0, "to": 1, "limit": "fast"}]}', /file, speeds\[0\]\.limit: found "fast"/],
    [line, '{"id": "1", "id": "2"}', /"id" is given twice/],
    [line, "id: 1\n\tname: x", /line 2/],
    [line, "from,to,limit\n0,1,80\n", /baliza import line/],
    [line, "id: 1\nspeeds: &a [*a]", /nest without end/],
    [train, 'length: "1,200"', /length: found "1,200"/],
    [train, "lenght: 200", /unknown setting "lenght"/],
    [train, "# nothing", /empty/],
    [profile, "columns: { sped: V }", /"sped"/],
  ])("refusal %# names the place", (parse, text, message) => {
    expect(() => parse(text)).toThrow(message);
  });
});

describe("LTVs", () => {
  const one = async (headings, cells, options) =>
    (await ltvs(lines(`id;pk_from;pk_to;speed;${headings}`, `A;1;2;80;${cells}`), options))[0];

  test("Adif's table is read, with ids made from the places", async () => {
    const table = lines(
      "CODLINEA;PKINI;PKFIN;RESTRICCIONVELOCIDAD;VIAS;OBSERVACIONES",
      "10;52,309;48+397;160*;A;Afecta a trenes con ERTMS",
      "10;13,794;13,694;80;ll;Estado de vía",
      "10;27,2;26,8;30;E;",
      "10;27,2;26,8;30;G1;",
    );
    expect(await ltvs(table)).toEqual([
      {
        id: "010-52.309-48.397",
        line: "010",
        pk_from: 52.309,
        pk_to: 48.397,
        speed: 160,
        condition: "Afecta a trenes con ERTMS",
      },
      {
        id: "010-13.794-13.694-v2",
        line: "010",
        pk_from: 13.794,
        pk_to: 13.694,
        speed: 80,
        track: "2",
        note: "Estado de vía",
      },
      { id: "010-27.2-26.8", line: "010", pk_from: 27.2, pk_to: 26.8, speed: 30, condition: "Vía E" },
      { id: "010-27.2-26.8-2", line: "010", pk_from: 27.2, pk_to: 26.8, speed: 30, condition: "Vía G1" },
    ]);
  });

  test("a last day counts whole, in the line's zone", async () => {
    const days = { valid_from: "2024-03-02T23:00:00Z", valid_to: "2024-03-31T22:00:00Z" };
    expect(await one("Desde;Hasta", "03/03/2024;31/03/2024")).toMatchObject(days);
    expect(await one("valid_from;valid_to", "45354;45382")).toMatchObject(days);
    const rows = [
      ["pk_from", "pk_to", "speed", "valid_from", "valid_to"],
      [1, 2, 80, new Date("2024-03-03"), new Date("2024-03-31")],
    ];
    expect((await ltvs(await workbook({ LTV: rows })))[0]).toMatchObject(days);
    expect((await one("Fecha fin;Hora fin", "03/04/2024;6:30")).valid_to).toBe("2024-04-03T04:30:00Z");
  });

  test("a list with no dates applies from its own", async () => {
    const list = {
      meta: { publishedAt: "2024-03-04T05:00:00Z" },
      features: [{ attributes: { PKINI: 1, PKFIN: 2, speed: 30 } }],
    };
    expect((await ltvs(JSON.stringify(list)))[0].valid_from).toBe("2024-03-04T05:00:00Z");
    expect((await one("track", "1", { date: "2024-03-04" })).valid_from).toBe("2024-03-03T23:00:00Z");
  });

  test("each week's list gives its LTVs their own ids and days", async () => {
    const [ltv] = await ltvs("PKINI,PKFIN,Velocidad\n1,2,30\n", {
      date: "2024-03-04",
      until: "2024-03-10",
      timezone: "UTC",
    });
    expect(ltv).toMatchObject({ id: "1-2-20240304", valid_to: "2024-03-11T00:00:00Z" });
  });

  test("a line keeps its id whichever file lost the zero", async () => {
    expect((await one("line", "010", { lineOf: () => ({ id: "10", speeds: [] }) })).line).toBe("10");
  });

  test("one direction or one kind of train is a condition", async () => {
    expect((await one("Sentido;Tipo de tren", "par;Mercancías")).condition).toBe("Sentido par; Trenes Mercancías");
    expect(await one("Sentido;Vía;Solo cabeza", "ambos;I/II;Sí")).toEqual({
      id: "A",
      pk_from: 1,
      pk_to: 2,
      speed: 80,
      head_only: true,
    });
  });

  test("titles, totals, units and grouped thousands are understood", async () => {
    const table = lines("LTV en vigor", "", "pk_from;pk_to;speed (mph)", "1.040,5;1.041;50", "Total;;50");
    expect(await ltvs(table)).toMatchObject([{ pk_from: 1040.5, pk_to: 1041, speed: 80.4672 }]);
  });

  test.each([
    ["valid_from", "03/04/2024", /line 2, valid_from: .* ambiguous/],
    ["valid_from", "2024-10-27 02:30", /showed it twice/],
    ["valid_from", "soon", /"soon" is not a date/],
    ["valid_from;valid_to", "2024-03-04;2024-03-01", /ends before it starts/],
    ["Caduca", "2024-03-04", /"Caduca" holds dates of unknown meaning/],
    ["track", "1;extra", /6 cells and the header has 5/],
  ])("%s of %s is refused", async (headings, cells, message) => {
    await expect(one(headings, cells)).rejects.toThrow(message);
  });

  test("a row or a column that is lacking is refused, and an empty list is not", async () => {
    await expect(ltvs("pk_from,pk_to,speed\n1,2,\n")).rejects.toThrow(/line 2, speed: it is missing/);
    await expect(ltvs("pk_from,pk_to,speed,track\n1,2,8")).rejects.toThrow(/cut short/);
    await expect(ltvs("pk_from,speed\n1,2\n")).rejects.toThrow(/no column for pk_to/);
    expect([await ltvs("pk_from,pk_to,speed\n"), await ltvs("[]")]).toEqual([[], []]);
  });
});

test("orders are read from a Spanish sheet", async () => {
  const table = lines(
    "Fecha;Hora;Tipo;Tren;PK desde;PK hasta;Velocidad;Hasta",
    "03/04/2024;12:00;Limitación;2.100;12+500;13;60;14:30",
  );
  expect(await orders(table)).toEqual([
    {
      time: "2024-04-03T10:00:00Z",
      until: "2024-04-03T12:30:00Z",
      kind: "speed",
      train: "2100",
      pk_from: 12.5,
      pk_to: 13,
      speed: 60,
    },
  ]);
  await expect(orders("time,kind\n2024-04-03T10:00:00Z,wait\n")).rejects.toThrow(
    /line 2, kind: found "wait".*pass_signal/,
  );
});

test("a roster's dates are days", async () => {
  expect(await roster("Maquinista;Línea;Última conducción\nD-017;10;3/4/24\n")).toEqual([
    { driver: "D-017", line: "010", last_driven: "2024-04-03" },
  ]);
});
