import { expect, test } from "vitest";
import { importLtvs } from "../../../ingest/import/ltvs.ts";
import { importNetwork } from "../../../ingest/import/network.ts";
import { lineJson, lineYaml, ltvCsv } from "../../../ingest/import/write.ts";
import { parseLine, parseLtvs } from "../../../ingest/reference/parse.ts";
import { lineOf, lines } from "../read-support.ts";
import { filesOf } from "./support.ts";

/** Through the file that is written, as a user would have it. */
async function imported(table, options = {}, others = []) {
  const { lines } = await importNetwork([...filesOf({ "speeds.csv": table }), ...others], { single: true, ...options });
  const [{ line, remarks }] = lines;
  const written = parseLine(Buffer.from(lineYaml(line)), "line.yaml");
  expect(parseLine(Buffer.from(lineJson(line)), "line.json")).toEqual(written);
  return { ...written, remarks: remarks.map(({ en }) => en) };
}

const spans = ({ speeds }) => speeds.map(({ from, to, limit }) => [from, to, limit]);

test("one line is taken from a table of several, and its gaps are told", async () => {
  const table = lines("Línea;Desde;Hasta;V", "10;0;20,3;120", ";21;99+300;270", "20;0;5;70 en la estación");
  await expect(imported(table)).rejects.toThrow(/lines "10", "20".*--id/);
  await expect(imported(table, { id: "30" })).rejects.toThrow(/lines "10", "20".*--id/);
  await expect(imported(table, { id: "020" })).rejects.toThrow(/line 4, speed: found "70 en la estación"/);
  const line = await imported(table, { id: "010" });
  expect([line.id, ...spans(line)]).toEqual(["010", [0, 20.3, 120], [21, 99.3, 270]]);
  expect(line.remarks).toContain("No limit from km 20.3 to 21: speed will not be assessed there.");
});

test("speeds by type, direction and track are kept", async () => {
  const { speeds } = await imported(
    lines("PK inicial,PK final,Tipo N,Tipo A,Sentido,Vía", "9,5,140,150,Decreciente,II"),
    { id: "1" },
  );
  expect(speeds).toEqual([
    {
      from: 9,
      to: 5,
      limit: 150,
      by_type: { N: 140, A: 150 },
      direction: "decreasing",
      track: "2",
      source: "speeds.csv",
    },
  ]);
});

test("a table of points needs to be told on which side its limits lie", async () => {
  const table = lines(
    "pk,dependencia,vmax,notas",
    "0,Norte,30,",
    "2,,160,",
    ",,,see the sheet",
    "5,Medio,,",
    "9,Sur,80,",
  );
  await expect(imported(table, { id: "1" })).rejects.toThrow(/--limits start/);
  const starting = await imported(table, { id: "1", limits: "start" });
  expect(spans(starting)).toEqual([
    [0, 2, 30],
    [2, 9, 160],
  ]);
  expect(starting.stations.map(({ name }) => name)).toEqual(["Norte", "Medio", "Sur"]);
  expect(spans(await imported(table, { id: "1", limits: "end" }))).toEqual([
    [0, 2, 160],
    [2, 9, 80],
  ]);
  await expect(imported(`${table}7,,60,\n`, { id: "1", limits: "end" })).rejects.toThrow(
    /line 7: the kilometres turn back/,
  );
});

test("stations come from their own table, under the heading that the user gives", async () => {
  const stations = [{ bytes: Buffer.from("n,pk\nMora,89+545\n"), name: "stations.csv", kind: "stations" }];
  const line = await imported("from,to,limit\n0,99,270\n", { id: "1", columns: { station: "n" } }, stations);
  expect(line.stations).toEqual([{ name: "Mora", pk: 89.545 }]);
});

test("imported LTVs read back the same, and their text is no formula", async () => {
  const table = Buffer.from('PKINI;PKFIN;Velocidad;Observaciones\n2;1;30*;"=SUM(A1), ""x"""\n');
  const options = { lineOf, date: "2024-03-04" };
  const { ltvs, remarks } = await importLtvs(table, "adif.csv", options);
  const text = ltvCsv(ltvs);
  expect(text).toContain(`"'=SUM(A1)`);
  expect(await parseLtvs(Buffer.from(text), "ltvs.csv", { lineOf })).toEqual(
    await parseLtvs(table, "adif.csv", options),
  );
  expect(remarks.map(({ en }) => en).join(" ")).toMatch(/1 with no line.*1 with a condition/);
});
