/** The tables of runs and of findings, which several pages show. */
import { limitName } from "../../../analytics/charts/words.ts";
import type { Finding } from "../../../model/finding.ts";
import type { ListedFinding, RunSummary } from "../../api.ts";
import { address, pathTo } from "./address.ts";
import { severityBadge, stateBadge } from "./badges.ts";
import { type Child, joined } from "./dom.ts";
import { dateTime, NOTHING, number, pk, pkRange, quantity, share, zoneNote } from "./format.ts";
import { language, say, t } from "./language.ts";
import { link } from "./layout.ts";
import { type Known, nameOf, ruleTitle, runTitle, zoneOf } from "./names.ts";
import { column, stacked, table } from "./table.ts";

export function findingTitle(
  known: Pick<Known, "rules">,
  { rule, cause, limit_source }: Pick<Finding, "rule"> & Partial<Pick<Finding, "cause" | "limit_source">>,
): string {
  const limit = rule === "overspeed" && cause && limitName(cause, limit_source, language());
  return joined([ruleTitle(known, rule), limit]).join("");
}

/** Says which zone the times of these rows are in. */
export function zonesNote(known: Known, rows: { line?: string | null }[]): string {
  const zones = [...new Set(rows.map(({ line }) => zoneOf(known, line)))];
  if (zones.length <= 1) return zoneNote(zones[0] ?? known.time_zone);
  return `${t("Times in each line's zone", "Horas en la zona de cada línea")}: ${zones.join(", ")}`;
}

/** `queue` goes with each link, so that the finding's page can lead on to the next of the same list. */
export function findingsTable(known: Known, findings: ListedFinding[], queue: object = {}): Child {
  const href = ({ id }: ListedFinding) => address(pathTo("findings", id), queue);
  return table(nameOf("findings"), findings, [
    column(nameOf("severity"), (finding) => severityBadge(finding), "tight"),
    column(
      t("Finding", "Hallazgo"),
      (one) => stacked(link(href(one), findingTitle(known, one)), say(one.sentence)),
      "wide",
    ),
    column(nameOf("observed"), ({ observed, unit }) => quantity(observed, unit), "number spare"),
    column(nameOf("limit"), ({ limit, unit }) => quantity(limit, unit), "number spare"),
    column(
      t("When and where", "Cuándo y dónde"),
      ({ start, line, pk_start }) =>
        stacked(
          dateTime(start, zoneOf(known, line)),
          joined([line && `${nameOf("line")} ${line}`, pk_start !== null && `PK ${pk(pk_start)}`]),
        ),
      "tight",
    ),
    column(
      nameOf("train"),
      ({ train, vehicle, driver }) => stacked(train ?? NOTHING, joined([vehicle, driver])),
      "tight",
    ),
    column(nameOf("status"), ({ status }) => stateBadge(status), "tight"),
  ]);
}

export function runsTable(known: Known, runs: RunSummary[]): Child {
  return table(nameOf("runs"), runs, [
    column(
      nameOf("run"),
      (run) => stacked(link(pathTo("runs", run.id), runTitle(run)), joined([run.vehicle, run.driver])),
      "tight",
    ),
    column(nameOf("start"), ({ start, line }) => dateTime(start, zoneOf(known, line)), "tight"),
    column(nameOf("line"), (run) => stacked(run.line ?? NOTHING, pkRange(run.pk_start, run.pk_end)), "tight"),
    column("km", ({ distance_km }) => number(distance_km), "number"),
    column(t("Assessed", "Evaluado"), (run) => share(run.assessed_km, run.distance_km), "number"),
    column(nameOf("violations"), ({ violations }) => (violations ? number(violations) : NOTHING), "number"),
    column(t("Advisories", "Avisos"), ({ advisories }) => (advisories ? number(advisories) : NOTHING), "number"),
    column(nameOf("verdict"), ({ verdict }) => stateBadge(verdict), "tight"),
  ]);
}
