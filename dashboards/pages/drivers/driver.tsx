import type { VNode } from "preact";
import type { DriverPage, Repeat } from "../../api.ts";
import { ActionsTable } from "../actions/parts.tsx";
import { DatePresets } from "../fleet/presets.tsx";
import { intervalNote, rateLabel, StandsOut, standingHref, Trend } from "../fleet/rates.tsx";
import { address, picked } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { day, number, rateText, zoneNote } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { type Known, nameOf, ruleTitle } from "../kit/names.ts";
import { lastDecision } from "../review/decision.tsx";
import { ChoosableFindings } from "../review/several.tsx";
import { Card, Empty, LinkButton, More, Tile, Tiles } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { HabitsCard } from "./habits.tsx";
import { lastAnalysed, SamplingBadge } from "./list.tsx";

const LISTED = 10;
const PLACES_NAMED = 4;

function Headline({ page, own }: { page: DriverPage; own: Record<string, string> }): VNode {
  const compared = t(
    "Runs with violations: {runs}. Expected on the same lines: {expected}",
    "Circulaciones con infracción: {runs}. Esperadas en las mismas líneas: {expected}",
    { runs: number(page.runs_with_violations), expected: number(page.expected, 1) },
  );
  return (
    <Tiles>
      <Tile label={t("Last analysed", "Último análisis")} value={lastAnalysed(page, page.time_zone)}>
        {page.due && t("The next is due by {day}", "El siguiente vence el {day}", { day: day(page.due) })}
      </Tile>
      <Tile
        label={nameOf("runs")}
        value={number(page.runs)}
        href={address("/runs", picked(own, ["driver", "from", "to"]))}
      >
        {t("{km} train-km", "{km} tren-km", { km: number(page.distance_km) })}
      </Tile>
      <Tile
        label={t("Violations as the driver", "Infracciones como maquinista")}
        value={number(page.standing)}
        href={standingHref(own)}
      >
        {page.expected !== null && compared}
      </Tile>
      <Tile label={rateLabel()} value={rateText(page.rate)}>
        {joined([
          intervalNote(page),
          t("All drivers: {rate}", "Todos los maquinistas: {rate}", { rate: rateText(page.fleet.rate) }),
        ])}
      </Tile>
    </Tiles>
  );
}

function RepeatsCard({ known, repeats, own }: { known: Known; repeats: Repeat[]; own: object }): VNode {
  const title = t("Repeats", "Reincidencias");
  const places = ({ rule, kind, places: all }: Repeat) =>
    all.slice(0, PLACES_NAMED).map(({ runs, ...place }, i) => (
      <a key={i} href={standingHref({ ...own, rule, kind, ...place })}>
        {t("Line {line}, PK {pk} ({runs})", "Línea {line}, PK {pk} ({runs})", {
          line: place.line,
          pk: place.pk_from,
          runs,
        })}
      </a>
    ));
  return (
    <Card title={title} note={t("The same rule on more than one run", "La misma regla en más de una circulación")}>
      {table(title, repeats, [
        column(nameOf("rule"), ({ rule }) => ruleTitle(known, rule)),
        column(t("Kind", "Tipo"), ({ kind }) => nameOf(kind), "tight"),
        repeats.some((it) => it.places.length > 0) &&
          column(t("At the same place", "En el mismo lugar"), (it) => joined(places(it))),
        column(
          nameOf("runs"),
          ({ rule, kind, runs }) => <a href={standingHref({ ...own, rule, kind })}>{number(runs)}</a>,
          "number",
        ),
      ])}
    </Card>
  );
}

export const driverPage: Page = async (visit) => {
  const { id: driver, meta, query, signal } = visit;
  const own = { ...picked(query, ["from", "to"]), driver, responsible: "driver" };
  const [page, findings, actions] = await Promise.all([
    call("GET /api/drivers/:id", { path: [driver], query: picked(query, ["from", "to", "days"]), signal }),
    call("GET /api/findings", { query: { ...own, responsible: "driver", sort: "newest", limit: LISTED }, signal }),
    call("GET /api/actions", { query: { driver, limit: LISTED }, signal }),
  ]);
  const queue = { ...own, kind: "all", status: "all", sort: "newest" };
  const seeAll = (total: number, href: string) =>
    total > LISTED && (
      <LinkButton href={href}>{t("See all {total}", "Ver el total ({total})", { total: number(total) })}</LinkButton>
    );
  const label = t(
    "Violations per 1,000 train-km. Dashed: all drivers, {rate}",
    "Infracciones por 1.000 tren-km. A trazos: todos los maquinistas, {rate}",
    { rate: rateText(page.fleet.rate) },
  );
  const idle = page.runs === 0 && findings.total === 0;
  return {
    title: t("Driver {driver}", "Maquinista {driver}", { driver }),
    badge: joined([<SamplingBadge state={page.state} />, page.stands_out && <StandsOut />], ""),
    subtitle: zoneNote(page.time_zone),
    actions: (
      <LinkButton href={address("/drivers", picked(query, ["from", "to", "days"]))}>
        {t("All drivers", "Todos los maquinistas")}
      </LinkButton>
    ),
    body: (
      <>
        {lastDecision()}
        {page.last_analysed && <DatePresets visit={visit} />}
        {idle ? (
          <Card>
            <Empty
              title={t(
                "No run of this driver is stored for these dates",
                "No hay circulaciones de este maquinista en estas fechas",
              )}
            />
          </Card>
        ) : (
          <>
            <Headline page={page} own={own} />
            <HabitsCard page={page} />
          </>
        )}
        {page.repeats.length > 0 && <RepeatsCard known={meta} repeats={page.repeats} own={own} />}
        {actions.total > 0 && (
          <Card title={nameOf("actions")} actions={seeAll(actions.total, address("/actions", { driver }))}>
            <ActionsTable known={meta} actions={actions.items} />
          </Card>
        )}
        {findings.total > 0 && (
          <Card
            title={t("History", "Historial")}
            note={t(
              "The findings that the driver answers for, newest first",
              "Los hallazgos de los que responde el maquinista, del más reciente al más antiguo",
            )}
            actions={seeAll(findings.total, address("/review", queue))}
          >
            {page.standing > 0 && page.history.length > 1 && (
              <More lazy summary={t("The rate over time", "La tasa a lo largo del tiempo")}>
                <Trend
                  trend={page.history}
                  bucket={page.bucket}
                  filter={own}
                  reference={page.fleet.rate}
                  label={label}
                />
              </More>
            )}
            <ChoosableFindings visit={visit} findings={findings.items} queue={queue} />
          </Card>
        )}
      </>
    ),
  };
};
