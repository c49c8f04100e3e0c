import { changed, go } from "./address.ts";
import { type Child, h } from "./dom.ts";
import { type Choice, form, input, select, submit, suggesting } from "./form.ts";
import { t } from "./language.ts";
import { empty, link, linkButton } from "./layout.ts";
import { lineTitle, nameOf, ruleTitle } from "./names.ts";
import { may, type Visit } from "./view.ts";

export const RUN_FILTERS = ["from", "to", "line", "train", "vehicle", "driver"] as const;

export const anyOf = (choices: Choice[]): Choice[] => [["", t("All", "Todas")], ...choices];

export const lineChoices = ({ meta }: Visit): Choice[] => meta.lines.map(({ id }) => [id, lineTitle(meta, id)]);

export const dayFields = ({ query }: Visit): Child =>
  (["from", "to"] as const).map((name) => input(nameOf(name), name, query[name], { type: "date" }));

export function runFields(visit: Visit): Child {
  const { query, meta } = visit;
  return [
    dayFields(visit),
    select(nameOf("line"), "line", query.line, anyOf(lineChoices(visit))),
    input(nameOf("train"), "train", query.train, { size: 5 }),
    suggesting(nameOf("vehicle"), "vehicle", query.vehicle, meta.vehicles),
    suggesting(nameOf("driver"), "driver", query.driver, meta.drivers),
  ];
}

export function ruleField({ query, meta }: Visit): Child {
  const rules = meta.rules.map(({ id }): Choice => [id, ruleTitle(meta, id)]);
  return select(nameOf("rule"), "rule", query.rule, anyOf(rules.sort((a, b) => a[1].localeCompare(b[1]))));
}

/** Fields that write themselves into the address. A list applies at once; typed values wait for Enter. */
export function filterBar({ query }: Visit, ...fields: Child[]): HTMLElement {
  const bar = form(
    { class: "filters", role: "search", "aria-label": t("Filters", "Filtros") },
    (values) => go(changed({ ...values, offset: null })),
    fields,
    h(
      "div",
      "actions",
      submit(t("Apply", "Aplicar"), ""),
      Object.keys(query).some((name) => name !== "lang") && link(location.pathname, t("Clear", "Limpiar")),
    ),
  );
  bar.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && bar.requestSubmit());
  return bar;
}

export function nothingMatches(): HTMLElement {
  return empty(
    t("Nothing matches these filters", "Nada coincide con estos filtros"),
    t("Widen the dates, or take a filter off.", "Amplíe las fechas o quite algún filtro."),
    linkButton(location.pathname, t("Clear the filters", "Limpiar los filtros")),
  );
}

export function nothingStored(visit: Visit): HTMLElement {
  return h(
    "div",
    "card",
    empty(
      t("No runs are stored yet", "Aún no hay circulaciones guardadas"),
      [
        t("Upload a recording, or store a whole folder with ", "Cargue un registro, o guarde una carpeta entera con "),
        h("code", {}, "baliza ingest"),
        t(". To look around with simulated data, run ", ". Para probar con datos simulados, ejecute "),
        h("code", {}, "baliza demo"),
        ".",
      ],
      may(visit, "reviewer") && linkButton("/upload", t("Upload a recording", "Cargar un registro"), true),
    ),
  );
}
