import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { lineSchema } from "../../../model/line.ts";
import { listProfiles } from "../../../store/profiles.ts";
import { readLibrary } from "../../../store/reference/catalogue.ts";
import { scratch } from "../../support/cli.ts";
import { LINE, newStore, runCsv } from "../../support/store.ts";
import { eventually, expectSound, expectSpanish, file, follow, open, press, sees, serve } from "./browser.ts";
import { HOSTILE, smallFleet, trip } from "./small-fleet.ts";

const choose = (page, ...files) => page.getByLabel(/^(Choose files|Elegir archivos)$/).setInputFiles(files);

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent("h1", "drop", { dataTransfer });
}

test("a recording dropped on the page of LTVs is previewed as a recording, and stored only when told", async () => {
  const store = await newStore();
  const page = await open(`${await serve(store)}/ltvs`);
  await drop(page, "<i>monday.csv", trip(12, HOSTILE, 175).replace("speed", "Velocidad"));
  await press(page, "Open <i>monday.csv");
  await sees(page, `Preview: Train ${HOSTILE}`);
  expect(await page.getByLabel("What Velocidad is").inputValue()).toBe("speed");
  await expectSound(page);
  expect(await store.rows("FROM runs")).toEqual([]);

  await press(page, "Store all (1)");
  await follow(page, `Train ${HOSTILE}`);
  expect(await page.locator(".heading .badge").first().innerText()).toBe("Violations");
  expect(await store.rows(`SELECT observed, "limit" FROM findings WHERE kind = 'violation'`)).toEqual([
    { observed: 175, limit: 160 },
  ]);
});

test("LTVs dropped among recordings are known for what they are, and show what they would change", async () => {
  const { store } = await smallFleet();
  const page = await open(`${await serve(store)}/upload`);
  await choose(page, file("list.csv", "id,line,pk_from,pk_to,speed\nLTV-7,900,12,12.5,120\n"));
  await sees(page, "Withdrawn: Overspeed · LTV-7");
  await expectSound(page);
  await press(page, "Save and check again");
  await sees(page, "Saved. Runs checked again: 6.");
  expect(await store.rows("FROM findings WHERE kind = 'violation'")).toEqual([]);
});

test("a ZIP and a folder make one table, in which a bad file and one too large stop no other", async () => {
  const store = await newStore();
  const page = await open(`${await serve(store)}/upload`, { locale: "es-ES" });
  const folder = join(scratch(), "marzo");
  mkdirSync(join(folder, "semana"), { recursive: true });
  writeFileSync(join(folder, "semana", "a.csv"), trip(13, "2113", 100));
  writeFileSync(join(folder, "Thumbs.db"), "x");
  writeFileSync(join(folder, "enorme.csv"), "x".repeat(2 ** 21));
  const packed = {
    "b.csv": Buffer.from(trip(14, "2114", 170)),
    "vacío.csv": Buffer.from(""),
    "__MACOSX/._b.csv": Buffer.from("x"),
  };
  await page.getByLabel("Elegir una carpeta").setInputFiles(folder);
  await choose(page, file("resto.zip", zipSync(packed)));
  await sees(page, "Archivos (4)");
  await sees(page, "Supera el límite de 1 MB");
  await press(page, "Guardar todo (2)");
  await sees(page, "Circulaciones guardadas: 2. Infracciones encontradas: 1.");
  await expectSpanish(page);
  expect(await store.rows("SELECT name FROM originals ORDER BY name")).toEqual([
    { name: "b.csv" },
    { name: "marzo/semana/a.csv" },
  ]);
});

test("the day and the starting place are asked of each file, and are not kept in the profile", async () => {
  const stations = [{ name: "Robledo", pk: 14 }];
  const store = await newStore({ lines: [lineSchema.parse({ ...LINE, stations })] });
  const page = await open(`${await serve(store)}/upload`, { locale: "es-ES" });
  const rows = (kmh) =>
    Array.from({ length: 60 }, (_, s) => `10:00:${String(s).padStart(2, "0")},${((s * kmh) / 3.6).toFixed(1)},${kmh}`);
  await choose(
    page,
    ...[90, 72].map((kmh, i) => file(`${"ab"[i]}.csv`, ["Hora,Odómetro,Velocidad", ...rows(kmh), ""].join("\n"))),
  );
  for (const [name, day, place] of [
    ["a", "2024-03-12", "Robledo"],
    ["b", "2024-03-13", "20+500"],
  ]) {
    await sees(page, `Cómo se lee ${name}.csv`);
    await page.getByLabel("¿Qué día empieza el registro?").fill(day);
    await page.getByLabel("PK o estación de salida").pressSequentially(`${place}\n`);
    await page.getByLabel("Sentido").selectOption({ label: "Hacia PK mayores" });
    await expectSound(page);
    await expectSpanish(page);
    await press(page, "Leerlo así");
  }
  await press(page, "Abrir a.csv");
  expect(await page.getByLabel("¿Qué día empieza el registro?").inputValue()).toBe("2024-03-12");
  await page.getByText("Lo que el archivo no dice").click();
  await page.getByLabel("Tren", { exact: true }).pressSequentially("2100\n");
  await press(page, "Leerlo así");
  await page.getByRole("row", { name: /a\.csv.*Tren 2100/ }).waitFor();
  await press(page, "Guardar todo (2)");
  await sees(page, "Circulaciones guardadas: 2");
  expect(await store.rows("SELECT start, pk_start FROM runs ORDER BY start")).toEqual([
    { start: "2024-03-12T09:00:00.000Z", pk_start: 14 },
    { start: "2024-03-13T09:00:00.000Z", pk_start: 20.5 },
  ]);
  expect(await listProfiles(store)).toEqual([]);
});

test("a slip in the YAML loses neither the text nor the file", async () => {
  const store = await newStore();
  const page = await open(`${await serve(store)}/upload`, { refusals: [400] });
  await choose(page, file("odd.csv", trip(12, "2100", 100).replace("pk,speed", "c1,c2")));
  await page.getByText("Other ways to read it").click();
  await expectSound(page);
  const yaml = page.getByLabel("The profile as YAML");
  await yaml.fill("columns: { pk: c1, sped: c2 }");
  await press(page, "Read it again");
  await page.getByRole("alert").filter({ hasText: "sped" }).waitFor();
  expect(await yaml.inputValue()).toBe("columns: { pk: c1, sped: c2 }");

  await yaml.fill("columns: { pk: c1, speed: c2 }\non_change: false");
  await press(page, "Read it again");
  await eventually(() => yaml.inputValue()).toContain("  speed: c2");
  await page.getByLabel("Name of this recorder's profile").fill("Odd");
  await press(page, "Save the profile and read");
  await sees(page, "Ready to store");
  expect(await listProfiles(store)).toMatchObject([
    { name: "Odd", profile: { columns: { pk: "c1", speed: "c2" }, on_change: false } },
  ]);

  await follow(page, "Recorders");
  await press(page, "Remove Odd");
  await press(page, "Yes, remove it");
  await sees(page, "No profile is saved");
});

test("a recording that names no line says so, and is read again once one is chosen", async () => {
  const store = await newStore({ lines: ["900", "901"].map((id) => lineSchema.parse({ ...LINE, id })) });
  const page = await open(`${await serve(store)}/upload`);
  await choose(page, file("bare.csv", runCsv({ speed: 170 })));
  await sees(page, "The line of some runs is not known");
  await page.getByLabel("Line, if the file names none").selectOption("901");
  await sees(page, "With violations: 1");
  await press(page, "Store all (1)");
  await sees(page, "Runs stored: 1");
  expect(await store.rows("SELECT line, verdict FROM runs")).toEqual([{ line: "901", verdict: "violations" }]);
});

test("orders, a roster, a timetable and a train document come in together, and every bad cell is named", async () => {
  const store = await newStore();
  const page = await open(`${await serve(store)}/upload`, { locale: "es-ES" });
  const orders = (kind) =>
    file("t.csv", `Fecha y hora;Tipo;Tren\n12/03/2024 10:00;${kind};2100\n13/03/2024 10:00;${kind};2102\n`);
  await choose(page, orders("merienda"));
  await page
    .getByRole("alert")
    .filter({ hasText: /fila 2[\s\S]*fila 3/ })
    .waitFor();
  await expectSpanish(page);
  await press(page, "Descartar");

  await choose(
    page,
    orders("Retroceso"),
    file("p.csv", "Maquinista;Línea;Última conducción\nD-017;900;2024-01-15\n"),
    file("h.csv", "Tren;Estación;Llegada;Salida\n2100;Norte;10:00;10:01\n2100;Robledo;10:10;10:11\n"),
    file("2100.json", '{ "number": "2100", "length": 200 }'),
  );
  await sees(page, "Telefonemas (2)");
  await expectSound(page);
  await press(page, "Guardar");
  await eventually(async () => Object.values(await readLibrary(store)).flat().length).toBe(6);
  await follow(page, "Otras listas");
  await sees(page, "Retroceso");
  await sees(page, "D-017");
  await expectSpanish(page);
});
