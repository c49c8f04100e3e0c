/** The tables of runs and of findings, which several pages show. */
import type { VNode } from "preact";
import { limitName } from "../../../analytics/charts/words.ts";
import type { Finding } from "../../../model/finding.ts";
import type { ListedFinding, RunSummary } from "../../api.ts";
import { address, pathTo } from "../kit/address.ts";
import { dateTime, NOTHING, number, pk, pkRange, quantity, share, zoneNote } from "../kit/format.ts";
import { language, say, t } from "../kit/language.ts";
import { type Known, nameOf, ruleTitle, runTitle, zoneOf } from "../kit/names.ts";
import { SeverityBadge, StateBadge } from "./badges.tsx";
import { type Column, column, stacked, table } from "./table.tsx";
import { joined } from "./text.ts";

export function findingTitle(
  known: Pick<Known, "rules">,
  {
    rule,
    cause,
    limit_source,
    details,
  }: Pick<Finding, "rule"> & Partial<Pick<Finding, "cause" | "limit_source" | "details">>,
): string {
  const source = typeof details?.ltv_code === "string" ? details.ltv_code : limit_source;
  const limit = rule === "overspeed" && cause && limitName(cause, source, language());
  return joined([ruleTitle(known, rule), limit]).join("");
}

/** Says which zone the times of these rows are in. */
export function zonesNote(known: Known, rows: { line?: string | null }[]): string {
  const zones = [...new Set(rows.map(({ line }) => zoneOf(known, line)))];
  if (zones.length <= 1) return zoneNote(zones[0] ?? known.time_zone);
  return t("Times in each line's zone: {zones}", "Horas en la zona de cada línea: {zones}", {
    zones: zones.join(", "),
  });
}

interface FindingsTableProps {
  known: Known;
  findings: ListedFinding[];
  /** Goes with each link, so that the finding's page can lead on to the next of the same list. */
  queue?: object;
  /** Shown before the others. */
  leading?: Column<ListedFinding> | false;
}

export function FindingsTable({ known, findings, queue = {}, leading = false }: FindingsTableProps): VNode {
  const title = (one: ListedFinding) => (
    <a href={address(pathTo("findings", one.id), queue)}>{findingTitle(known, one)}</a>
  );
  const place = ({ line, pk_start }: ListedFinding) =>
    joined([line && `${nameOf("line")} ${line}`, pk_start !== null && `PK ${pk(pk_start)}`]);
  return table(
    nameOf("findings"),
    findings,
    [
      leading,
      column(nameOf("severity"), (one) => <SeverityBadge finding={one} />, "tight"),
      column(t("Finding", "Hallazgo"), (one) => stacked(title(one), say(one.sentence)), "wide"),
      column(nameOf("observed"), ({ observed, unit }) => quantity(observed, unit), "number spare"),
      column(nameOf("limit"), ({ limit, unit }) => quantity(limit, unit), "number spare"),
      column(
        t("When and where", "Cuándo y dónde"),
        (one) => stacked(dateTime(one.start, zoneOf(known, one.line)), place(one)),
        "tight",
      ),
      column(
        nameOf("train"),
        ({ train, vehicle, driver }) => stacked(train ?? NOTHING, joined([vehicle, driver])),
        "tight",
      ),
      column(nameOf("status"), ({ status }) => <StateBadge state={status} />, "tight"),
    ],
    { rowKey: ({ id }) => id },
  );
}

function verdictCell({ verdict, reviewed_verdict, speed_only, leading_run_id }: RunSummary): VNode {
  const remarks = [
    reviewed_verdict !== verdict && t("After review", "Tras la revisión"),
    speed_only && nameOf("speed_only"),
    leading_run_id && <a href={pathTo("runs", leading_run_id)}>{t("Coupled unit", "Unidad acoplada")}</a>,
  ];
  return stacked(<StateBadge state={reviewed_verdict} />, joined(remarks));
}

export function RunsTable({ known, runs }: { known: Known; runs: RunSummary[] }): VNode {
  const title = (run: RunSummary) => <a href={pathTo("runs", run.id)}>{runTitle(run)}</a>;
  return table(nameOf("runs"), runs, [
    column(nameOf("run"), (run) => stacked(title(run), joined([run.vehicle, run.driver])), "tight"),
    column(nameOf("start"), ({ start, line }) => dateTime(start, zoneOf(known, line)), "tight"),
    column(nameOf("line"), (run) => stacked(run.line ?? NOTHING, pkRange(run.pk_start, run.pk_end)), "tight"),
    column("km", ({ distance_km }) => number(distance_km), "number"),
    column(t("Assessed", "Evaluado"), (run) => share(run.assessed_km, run.distance_km), "number"),
    column(nameOf("violations"), ({ standing }) => (standing ? number(standing) : NOTHING), "number"),
    column(t("Advisories", "Avisos"), ({ advisories }) => (advisories ? number(advisories) : NOTHING), "number"),
    column(nameOf("verdict"), verdictCell, "tight"),
  ]);
}
