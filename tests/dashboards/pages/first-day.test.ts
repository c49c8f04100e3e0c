/** A new user, in Spanish, with no terminal and no YAML. */
import { expect, test } from "vitest";
import { newStore, runCsv } from "../../support/store.ts";
import { expectSound, expectSpanish, file, open, sees, serve, settled } from "./browser.ts";

const SPEED_TABLE = "PK inicial;PK final;Velocidad\n0;11;160\n11;14;100\n14;40;160\n";

/** The headings of its position and its speed mean nothing to Baliza. Three of the thirty go too fast. */
function download(day) {
  const start = `2024-03-${String(day).padStart(2, "0")}T10:00:00Z`;
  const top = day % 10 === 0 ? 118 : 95;
  const speed = (second) => Math.round(Math.min(top, second * 1.5, (300 - second) * 1.5));
  const text = runCsv({ start, seconds: 300, speed, tren: 2100 + day, vehículo: `100-0${10 + day}` });
  return file(`descarga-${day}.csv`, text.replace("time,pk,speed", "Fecha y hora,CAN_07,CAN_12"));
}

test("from an empty store to a reviewed finding in at most 15 actions, for 30 files with two unknown headings", async () => {
  const store = await newStore({});
  const page = await open(await serve(store), { locale: "es-ES" });
  let actions = 0;
  const act = async (action) => {
    actions++;
    await action;
  };
  const click = (name) =>
    act(
      page
        .getByRole("button", { name, exact: true })
        .or(page.getByRole("link", { name, exact: true }))
        .first()
        .click(),
    );
  const look = async (text) => {
    await sees(page, text);
    await settled(page);
    await expectSpanish(page);
  };

  await look("Tres pasos llevan al primer resultado");
  await click("Empezar");
  await look("Suelte aquí el cuadro de velocidades");
  await act(page.getByLabel("Elegir archivos").setInputFiles(file("cuadro.csv", SPEED_TABLE)));
  await act(page.locator(".questions input").pressSequentially("900\n"));
  await look("Límites de velocidad: 3");
  await expectSound(page);
  await click("Guardar");

  await look("Suelte aquí los registros");
  await act(page.getByLabel("Elegir archivos").setInputFiles(Array.from({ length: 30 }, (_, i) => download(i + 1))));
  await sees(page, "Cómo se lee descarga-1.csv");
  await act(page.getByLabel("Qué es CAN_07").selectOption({ label: "Punto kilométrico" }));
  await act(page.getByLabel("Qué es CAN_12").selectOption({ label: "Velocidad" }));
  await page.getByRole("img", { name: "Velocidad, tal como se leería" }).waitFor();
  await look("95\u00a0km/h");
  await click("Guardar el perfil y leer");
  await look("Con infracciones: 3 · Conformes: 27");
  expect(await store.rows("FROM runs")).toEqual([]);

  await click("Guardar todo (30)");
  await look("Circulaciones guardadas: 30. Infracciones encontradas: 3.");
  await click("Revisar hallazgos");
  await click("Empezar a revisar");
  await look("Guardar y seguir");
  await act(page.keyboard.press("1"));
  await act(page.keyboard.type("Comprobado con el gráfico"));
  await click("Guardar y seguir");
  await look("Decisión guardada");

  expect(actions).toBeLessThanOrEqual(15);
  expect(
    await store.rows(
      `SELECT status, observed, "limit", count(*) AS n FROM findings WHERE kind = 'violation' GROUP BY ALL ORDER BY status`,
    ),
  ).toEqual([
    { status: "confirmed", observed: 118, limit: 100, n: 1 },
    { status: "unreviewed", observed: 118, limit: 100, n: 2 },
  ]);

  // The next day's download is known by its headings.
  await page.goto(new URL("/upload", page.url()).href);
  await page.getByLabel("Elegir archivos").setInputFiles(download(31));
  await sees(page, "Listo para guardar");
  await sees(page, "Registrador 1");
});
