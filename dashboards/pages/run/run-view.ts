/** One run in full. The run's page, an upload's preview and the page of `check --html` all show this. */
import type { ReviewedFinding, RunPage } from "../../api.ts";
import { pathTo } from "../kit/address.ts";
import { severityBadge, stateBadge } from "../kit/badges.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { clock, duration, number, period, pkRange, quantity, range, share, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { button, card, empty, facts, link, strip } from "../kit/layout.ts";
import { findingTitle } from "../kit/lists.ts";
import { type Known, nameOf, runTitle } from "../kit/names.ts";
import { column, stacked, table } from "../kit/table.ts";
import type { View } from "../kit/view.ts";
import { Explorer, type ExplorerOptions } from "./explorer.ts";
import { notAssessedCard, qualityList } from "./limits-of-check.ts";

interface RunViewOptions {
  known: Pick<Known, "rules">;
  chart?: Partial<ExplorerOptions>;
  /** Its findings can be reviewed. */
  stored?: boolean;
  /** Where to download an original recording. */
  originalUrl?: (sha256: string) => string;
}

function findingsCard({ run, findings, trace }: RunPage, { known, stored }: RunViewOptions, explorer: Explorer): Child {
  if (findings.length === 0) {
    const help =
      run.verdict === "incomplete"
        ? t(
            "Part of the run could not be assessed, so it is not cleared.",
            "Parte de la circulación no se pudo evaluar, así que no se da por conforme.",
          )
        : t("No rule that could be assessed was broken.", "No se incumplió ninguna regla que se pudiera evaluar.");
    return card(nameOf("findings"), empty(t("No findings", "Sin hallazgos"), help));
  }
  const title = (finding: ReviewedFinding) =>
    stored
      ? link(pathTo("findings", finding.id), findingTitle(known, finding))
      : h("b", {}, findingTitle(known, finding));
  const when = ({ start, end, pk_start, pk_end }: ReviewedFinding) =>
    stacked(range(clock(start, trace.time_zone), clock(end, trace.time_zone)), pkRange(pk_start, pk_end));
  return card(
    nameOf("findings"),
    table(nameOf("findings"), findings, [
      column(t("No.", "N.º"), (_, i) => h("b", {}, i + 1), "number"),
      column(nameOf("severity"), (finding) => severityBadge(finding), "tight"),
      column(
        t("Finding", "Hallazgo"),
        (one) => [
          title(one),
          h("div", {}, say(one.sentence)),
          h("div", "quiet", joined([one.article, nameOf(one.responsible)])),
        ],
        "wide",
      ),
      column(t("When and where", "Cuándo y dónde"), when, "tight"),
      Boolean(stored) && column(nameOf("status"), ({ status }) => stateBadge(status), "tight"),
      column(
        t("Chart", "Gráfico"),
        (one) => button(t("Show", "Ver"), () => explorer.showFinding(one), "small"),
        "controls",
      ),
    ]),
  );
}

function recordingCard(
  { run, sources, train_document: train, quality, trace }: RunPage,
  { originalUrl }: RunViewOptions,
): Child {
  const files = sources.map(({ name, sha256 }) =>
    h("div", {}, sha256 && originalUrl ? h("a", { href: originalUrl(sha256), download: true }, name) : name),
  );
  const document =
    train &&
    joined([
      train.type !== undefined && `${t("Type", "Tipo")} ${train.type}${train.type_letter ?? ""}`,
      trace.train_length_m !== null && quantity(trace.train_length_m, "m", 0),
      train.brake_percentage !== undefined && `${t("brake", "frenado")} ${quantity(train.brake_percentage, "%")}`,
    ]);
  return card(
    t("Recording and reference data", "Registro y datos de referencia"),
    facts([
      [t("Files", "Archivos"), files],
      [t("Samples", "Muestras"), number(run.samples)],
      [t("Rulebook", "Reglamento"), [run.rulebook, " ", h("code", {}, run.rulebook_version)]],
      [t("Train document", "Documento del tren"), document ?? t("None given", "No aportado")],
      ["LTV", trace.ltvs.map(({ id }) => id).join(", ")],
      [t("Run id", "Identificador"), h("code", {}, run.id)],
    ]),
    quality.length > 0 && [
      h("h3", {}, t("Notes on the data", "Notas sobre los datos")),
      qualityList(quality, trace.time_zone),
    ],
  );
}

export function runView(page: RunPage, options: RunViewOptions): View {
  const { run, trace, findings } = page;
  const zone = trace.time_zone;
  const explorer = new Explorer({ trace, findings, ...options.chart });
  const line = run.line && joined([`${nameOf("line")} ${run.line}`, page.line_name], " ");
  return {
    title: runTitle(run),
    badge: stateBadge(run.verdict),
    subtitle: joined([
      run.line && options.stored ? link(pathTo("lines", run.line), line) : line,
      period(run.start, run.end, zone),
      zoneNote(zone),
    ]),
    body: [
      strip([
        [nameOf("vehicle"), run.vehicle],
        [nameOf("driver"), run.driver],
        ["PK", run.pk_start !== null && pkRange(run.pk_start, run.pk_end)],
        [t("Distance", "Distancia"), quantity(run.distance_km, "km", 1)],
        [t("Duration", "Duración"), duration(Date.parse(run.end) - Date.parse(run.start))],
        [t("Top speed", "Velocidad máxima"), quantity(run.max_speed, "km/h", 0)],
        [t("Speed assessed on", "Velocidad evaluada en"), share(run.assessed_km, run.distance_km)],
        [nameOf("violations"), number(run.violations)],
        [t("Advisories", "Avisos"), number(run.advisories)],
      ]),
      explorer.element,
      findingsCard(page, options, explorer),
      h("div", "columns", notAssessedCard(options.known, page.not_assessed, zone), recordingCard(page, options)),
    ],
  };
}
