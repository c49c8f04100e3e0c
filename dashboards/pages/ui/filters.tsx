import type { ComponentChildren, VNode } from "preact";
import { changed, go } from "../kit/address.ts";
import { t } from "../kit/language.ts";
import { lineTitle, nameOf, ruleTitle } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { type Choice, Input, Select } from "./fields.tsx";
import { FirstSteps } from "./first-steps.tsx";
import { Form, Submit } from "./form.tsx";
import { Card, Empty, LinkButton } from "./layout.tsx";

export const RUN_FILTERS = ["from", "to", "line", "train", "vehicle", "driver"] as const;

export const anyOf = (choices: Choice[]): Choice[] => [["", t("All", "Todas")], ...choices];

export const lineChoices = ({ meta }: Pick<Visit, "meta">): Choice[] =>
  meta.lines.map(({ id }) => [id, lineTitle(meta, id)]);

export function DayFields({ visit: { query } }: { visit: Visit }): VNode {
  return (
    <>
      <Input label={nameOf("from")} name="from" value={query.from} type="date" />
      <Input label={nameOf("to")} name="to" value={query.to} type="date" />
    </>
  );
}

export function RunFields({ visit }: { visit: Visit }): VNode {
  const { query, meta } = visit;
  return (
    <>
      <DayFields visit={visit} />
      <Select label={nameOf("line")} name="line" value={query.line} choices={anyOf(lineChoices(visit))} />
      <Input label={nameOf("train")} name="train" value={query.train} size={5} />
      <Input label={nameOf("vehicle")} name="vehicle" value={query.vehicle} size={7} known={meta.vehicles} />
      <Input label={nameOf("driver")} name="driver" value={query.driver} size={7} known={meta.drivers} />
    </>
  );
}

export function RuleField({ visit: { query, meta } }: { visit: Visit }): VNode {
  const rules = meta.rules.map(({ id }): Choice => [id, ruleTitle(meta, id)]).sort((a, b) => a[1].localeCompare(b[1]));
  return <Select label={nameOf("rule")} name="rule" value={query.rule} choices={anyOf(rules)} />;
}

/** Fields that write themselves into the address. A list applies at once; typed values wait for Enter. */
export function FilterBar({ visit, children }: { visit: Visit; children: ComponentChildren }): VNode {
  return (
    <Form
      class="filters"
      role="search"
      aria-label={t("Filters", "Filtros")}
      onSubmit={(values) => go(changed({ ...values, offset: null }))}
      onChange={({ target, currentTarget }) => target instanceof HTMLSelectElement && currentTarget.requestSubmit()}
    >
      {children}
      <div class="actions">
        <Submit class="">{t("Apply", "Aplicar")}</Submit>
        {Object.keys(visit.query).some((name) => name !== "lang") && (
          <a href={location.pathname} onClick={({ currentTarget }) => currentTarget.closest("form")?.reset()}>
            {t("Clear", "Limpiar")}
          </a>
        )}
      </div>
    </Form>
  );
}

export function NothingMatches(): VNode {
  return (
    <Empty
      title={t("Nothing matches these filters", "Nada coincide con estos filtros")}
      help={t("Widen the dates, or take a filter off.", "Amplíe las fechas o quite algún filtro.")}
    >
      <LinkButton href={location.pathname}>{t("Clear the filters", "Limpiar los filtros")}</LinkButton>
    </Empty>
  );
}

export function NothingStored({ visit }: { visit: Visit }): VNode {
  const help = may(visit, "reviewer")
    ? t("Three steps lead to the first verdict.", "Tres pasos llevan al primer resultado.")
    : t("They appear here once a recording has been stored.", "Aparecerán aquí en cuanto se guarde un registro.");
  return (
    <Card>
      <Empty title={t("No runs are stored yet", "Aún no hay circulaciones guardadas")} help={help}>
        {may(visit, "reviewer") && (
          <>
            <FirstSteps done={Math.min(1, visit.meta.lines.length)} />
            <LinkButton href="/upload" primary>
              {t("Start", "Empezar")}
            </LinkButton>
          </>
        )}
        <a href="/guide">{t("Guide to the first day (in Spanish)", "Guía del primer día")}</a>
      </Empty>
    </Card>
  );
}
