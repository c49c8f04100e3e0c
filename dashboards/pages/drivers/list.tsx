import type { VNode } from "preact";
import { SAMPLING_STATES } from "../../../analytics/drivers/shapes.ts";
import { localDay } from "../../../model/time-zone.ts";
import type { Driver, DriverList, SamplingState } from "../../api.ts";
import { countLink, Rate, rateHead, rateScale, StandsOut, standingHref } from "../fleet/rates.tsx";
import { address, changed, pathTo, picked } from "../kit/address.ts";
import { call, urlOf } from "../kit/client.ts";
import { day, NOTHING, number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { may } from "../kit/view.ts";
import { Badge, type Tone } from "../ui/badges.tsx";
import { Input, NumberInput } from "../ui/fields.tsx";
import { DayFields, FilterBar, NothingMatches } from "../ui/filters.tsx";
import { Card, Download, Empty, Notice, Tabs } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { column, PAGE_ROWS, Pager, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";

const stateName = (state: SamplingState): string =>
  ({
    never: t("Never analysed", "Nunca analizado"),
    overdue: t("Overdue", "Fuera de plazo"),
    current: t("Up to date", "Al día"),
    left: t("Not on the roster", "Fuera de la plantilla"),
  })[state];

const TONES: Record<SamplingState, Tone> = { never: "warn", overdue: "warn", current: "good", left: "plain" };

export const SamplingBadge = ({ state }: { state: SamplingState }): VNode => (
  <Badge tone={TONES[state]}>{stateName(state)}</Badge>
);

export const lastAnalysed = ({ last_analysed }: Driver, zone: string): string =>
  last_analysed ? day(localDay(zone, Date.parse(last_analysed))) : NOTHING;

function StateTabs({ states, current }: Pick<DriverList, "states"> & { current?: string }): VNode {
  const tab = (state: SamplingState | undefined, name: string, count: number) => ({
    href: changed({ state, offset: null }),
    text: joined([name, <span class="count">{number(count)}</span>], " "),
    current: state === current,
  });
  const all = Object.values(states).reduce((sum, count) => sum + count, 0);
  const some = SAMPLING_STATES.filter((state) => states[state] > 0 || state === current);
  return (
    <Tabs
      label={nameOf("status")}
      items={[tab(undefined, t("All", "Todos"), all), ...some.map((it) => tab(it, stateName(it), states[it]))]}
    />
  );
}

function DriversTable({
  list: { items, time_zone },
  query,
}: {
  list: DriverList;
  query: Record<string, string>;
}): VNode {
  const most = rateScale(items);
  const days = picked(query, ["from", "to"]);
  const name = ({ driver, stands_out }: Driver) =>
    joined(
      [
        <a href={address(pathTo("drivers", driver), picked(query, ["from", "to", "days"]))}>{driver}</a>,
        stands_out && <StandsOut />,
      ],
      " ",
    );
  return table(nameOf("drivers"), items, [
    column(nameOf("driver"), name),
    column(
      nameOf("status"),
      ({ state }) => (state === "current" ? stateName(state) : <SamplingBadge state={state} />),
      "tight",
    ),
    column(t("Last analysed", "Último análisis"), (it) => lastAnalysed(it, time_zone), "tight"),
    column(nameOf("runs"), ({ runs }) => countLink(runs, undefined), "number spare"),
    column("km", ({ runs, distance_km }) => (runs > 0 ? number(distance_km) : NOTHING), "number"),
    column(
      nameOf("violations"),
      ({ driver, standing }) => countLink(standing, standingHref({ ...days, driver, responsible: "driver" })),
      "number",
    ),
    column(rateHead(), (it) => (it.standing > 0 ? <Rate tally={it} most={most} /> : NOTHING), "number"),
  ]);
}

export const driversPage: Page = async (visit) => {
  const { query, signal } = visit;
  const [filter, offset] = [
    picked(query, ["from", "to", "days", "as_of", "state", "search"]),
    Number(query.offset) || 0,
  ];
  const list = await call("GET /api/drivers", { query: { ...filter, offset, limit: PAGE_ROWS }, signal });
  const title = nameOf("drivers");
  const addRoster = may(visit, "admin") && <a href="/lists">{t("Add the roster", "Añadir la plantilla")}</a>;
  if (list.total === 0 && Object.keys(filter).length === 0) {
    const help = t(
      "They appear here once a recording or the roster names them.",
      "Aparecerán aquí en cuanto los nombre un registro o la plantilla de maquinistas.",
    );
    return {
      title,
      body: (
        <Card>
          <Empty title={t("No driver is known yet", "Aún no se conoce a ningún maquinista")} help={help}>
            {addRoster}
          </Empty>
        </Card>
      ),
    };
  }
  const noRoster = t(
    "No roster is stored, so a driver who was never analysed cannot be shown.",
    "No hay ninguna plantilla de maquinistas guardada, así que no se puede saber a quién no se ha analizado nunca.",
  );
  const note = t(
    "Only what a driver answers for counts. A driver stands out only with more violations than chance would give to any driver on the same lines.",
    "Solo cuenta aquello de lo que responde el maquinista. Solo destaca quien tiene más infracciones de las que el azar daría a cualquier maquinista en las mismas líneas.",
  );
  return {
    title,
    subtitle: t("Who was last analysed when, on {day}", "Cuándo se analizó por última vez a cada uno, a {day}", {
      day: day(list.as_of),
    }),
    actions: <Download href={urlOf("GET /api/drivers.csv", { query: filter })}>CSV</Download>,
    body: (
      <>
        {!list.roster && <Notice tone="plain">{joined([noRoster, addRoster], " ")}</Notice>}
        <FilterBar visit={visit}>
          <Input label={nameOf("driver")} name="search" value={query.search} size={12} />
          <NumberInput
            label={t("Analyse every (days)", "Analizar cada (días)")}
            name="days"
            value={list.days}
            min={1}
            max={3650}
            step={1}
          />
          <DayFields visit={visit} />
        </FilterBar>
        <Card>
          <StateTabs states={list.states} current={query.state} />
          {list.items.length === 0 ? (
            <NothingMatches />
          ) : (
            <>
              <p class="quiet">{note}</p>
              <DriversTable list={list} query={query} />
              <Pager total={list.total} offset={offset} />
            </>
          )}
        </Card>
      </>
    ),
  };
};
