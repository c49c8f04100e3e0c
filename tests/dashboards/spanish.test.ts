import { expect, test } from "vitest";
import { articleTerm } from "../../model/glossary/pages.ts";
import { describeRulebook, RULEBOOK_IDS } from "../../rules/catalogue.ts";
import { faultsIn, notSpanish, PHRASES } from "./spanish.ts";

test.each([
  ["El disyuntor estaba closed", ["closed"]],
  ["Falta un telefonema de movement_authority", ["movement_authority"]],
  ["No se registró main_reservoir", ["main_reservoir"]],
  ["Aporte el documento con --train", ["--train"]],
  ["Guárdela con `baliza load`", ["`baliza load`"]],
  ["Regla asfa-acknowledge", ["asfa-acknowledge"]],
  ["Nothing matches", ["Nothing", "matches"]],
  ["La columna «speed» de tren_1.csv supera los 160 km/h en Europe/Madrid", []],
])("what is not Spanish is found in: %s", (text, found) => {
  expect(notSpanish(text)).toEqual(found);
});

/** What these say is only ever read at a terminal. */
const FOR_THE_TERMINAL =
  /^(ingest\/kafka|pipeline\/stream\/shared-folder|pipeline\/custody|store\/(core|open|migrations)|dashboards\/server\/listen)/;

test("no sentence that can reach a page holds English or a code name in its Spanish", () => {
  const shown = PHRASES.filter(({ file }) => !FOR_THE_TERMINAL.test(file));
  expect(shown.length).toBeGreaterThan(1000);
  expect(
    shown.flatMap(({ file, es }) => (notSpanish(es).length > 0 ? `${file}: ${notSpanish(es).join(", ")}: ${es}` : [])),
  ).toEqual([]);
});

test.each(RULEBOOK_IDS)("every article of the rulebook %s can be cited in Spanish", (id) => {
  const articles = describeRulebook(id).rules.flatMap(({ article, figures }) => [
    article,
    ...figures
      .filter(({ name }) => name.startsWith("article"))
      .flatMap(({ value = [] }) => (typeof value === "string" ? value : Object.values(value))),
  ]);
  expect(faultsIn(articles.map((article) => articleTerm(article).es))).toEqual([]);
});
