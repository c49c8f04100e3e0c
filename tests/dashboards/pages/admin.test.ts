import { expect, test } from "vitest";
import { readSchedules } from "../../../analytics/schedules/schedule.ts";
import { readSetting } from "../../../store/core/settings.ts";
import { saveLibrary } from "../../../store/reference/catalogue.ts";
import { PASSWORD } from "../../support/server.ts";
import { newStore } from "../../support/store.ts";
import { expectSound, expectSpanish, follow, open, press, sees, serve } from "./browser.ts";
import { LTV, smallFleet } from "./small-fleet.ts";

const field = (page, label) => page.getByLabel(label, { exact: true });

test("the first account is an admin's, who adds others and cannot lock everyone out", async () => {
  const store = await newStore();
  const page = await open(`${await serve(store)}/accounts`, { locale: "es-ES", refusals: [400] });
  await press(page, "Añadir una cuenta");
  await field(page, "Usuario").fill("jefatura");
  await field(page, "Contraseña").fill("corta");
  await press(page, "Guardar");
  await sees(page, "Una contraseña tiene entre 12 y 1024 caracteres");
  await field(page, "Contraseña").fill(PASSWORD);
  await press(page, "Guardar");

  await sees(page, "Entrar en Baliza");
  await field(page, "Usuario").fill("jefatura");
  await field(page, "Contraseña").fill(PASSWORD);
  await press(page, "Entrar");
  await press(page, "Añadir una cuenta");
  await field(page, "Usuario").fill("seguridad-1");
  await field(page, "Permiso").selectOption({ label: "Revisión" });
  await field(page, "Contraseña").fill(PASSWORD);
  await press(page, "Guardar");
  await sees(page, "Ve a los maquinistas, carga");

  await press(page, "Eliminar jefatura");
  await press(page, "Sí, eliminar");
  await sees(page, "No quedaría ninguna cuenta de administración");
  await press(page, "Añadir una clave");
  await field(page, "Para qué es").fill("Depósito");
  await press(page, "Guardar");
  await sees(page, "Copie la clave ahora");
  await expectSound(page);
  await expectSpanish(page);
  expect(await store.rows("SELECT name, role FROM accounts ORDER BY name")).toEqual([
    { name: "jefatura", role: "admin" },
    { name: "seguridad-1", role: "reviewer" },
  ]);
});

test("a schedule with alerts is added and changed, and its address never comes back to the browser", async () => {
  const store = await newStore();
  const url = await serve(store);
  const page = await open(`${url}/schedules`, { locale: "es-ES", refusals: [400] });
  await press(page, "Añadir un envío");
  await field(page, "Nombre").fill("Dirección de Seguridad");
  await field(page, "Qué infracciones").selectOption("high");
  await press(page, "Guardar");
  await page.getByRole("alert").waitFor();
  await expectSound(page);
  await expectSpanish(page);
  // This server's own address, which refuses the test message.
  await field(page, "Dirección web que los recibe").fill(`${url}/api/hook?key=hidden`);
  await press(page, "Guardar");
  await press(page, "Probar direccion-de-seguridad");
  await page.getByRole("alert").filter({ hasText: "404" }).waitFor();
  await expectSpanish(page);

  await press(page, "Editar direccion-de-seguridad");
  await field(page, "Frecuencia").selectOption("week");
  await press(page, "Guardar");
  await page.getByRole("cell", { name: "Cada semana" }).waitFor();
  expect(await readSchedules(store)).toMatchObject([
    { cron: "0 6 * * 1", period: "week", language: "es", announce: "high", webhook: `${url}/api/hook?key=hidden` },
  ]);
  expect(await (await fetch(`${url}/api/schedules`)).text()).not.toContain("hidden");
});

test("the operator is named, and stored runs are checked again only after a preview", async () => {
  const { store } = await smallFleet();
  await saveLibrary(store, "test", { ltvs: [{ ...LTV, speed: 100 }] });
  const page = await open(await serve(store));
  await follow(page, "Settings");
  await field(page, "Operator's name").fill("Ferrocarril de Prueba");
  await press(page, "Save");
  await sees(page, /^Saved\.$/);
  expect(await readSetting(store, "operator_name")).toBe("Ferrocarril de Prueba");

  await press(page, "See what would change");
  await sees(page, "Withdrawn: Overspeed · LTV-7");
  expect(await store.rows("FROM findings WHERE kind = 'violation'")).toHaveLength(2);
  await press(page, "Save and check again");
  await sees(page, "Saved. Runs checked again: 6.");
  expect(await store.rows("FROM findings WHERE kind = 'violation'")).toHaveLength(1);
});
