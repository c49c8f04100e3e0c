import type { ChartFinding } from "../../../analytics/charts/run-chart.ts";
import type { RunFrame, RunView } from "../../../analytics/charts/run-frame.ts";
import { COLOUR, causeColour } from "../../../analytics/charts/theme.ts";
import { CHART_WORDS, causeName } from "../../../analytics/charts/words.ts";
import { type Key, legend } from "../kit/figure.ts";
import { quantity } from "../kit/format.ts";
import { language, say, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";

/** A key to what this run's chart holds, and to nothing else. */
export function runLegend(frame: RunFrame, findings: ChartFinding[], view: RunView): HTMLElement {
  const { trace } = frame;
  const ceiling = frame.spans(trace.ceiling);
  const byPlace = frame.axis.kind === "pk";
  const causes = [...new Set(ceiling.map(({ cause }) => cause))];
  const has = (kind: string) => findings.some((finding) => finding.kind === kind);
  const tail = `${t("Until the tail clears", "Hasta librar la cola")} (${quantity(trace.train_length_m, "m", 0)})`;
  return legend([
    ["line", COLOUR.ink, nameOf("speed")],
    ...causes.map((cause): Key => ["thick", causeColour(cause), `${nameOf("limit")}: ${causeName(cause, language())}`]),
    ceiling.some((step) => step.tail) && ["dotted", COLOUR.muted, tail],
    frame.spans(trace.possible).length > 0 && ["dashed", COLOUR.muted, t("Limit that may apply", "Límite posible")],
    frame.ltvs().length > 0 && ["hatch", COLOUR.ltvFill, t("LTV in force", "LTV vigente")],
    has("violation") && ["triangle", COLOUR.violation, nameOf("violation")],
    has("advisory") && ["diamond", COLOUR.advisory, nameOf("advisory")],
    trace.gaps.length + trace.unassessed.length > 0 && ["back-hatch", COLOUR.unknown, say(CHART_WORDS.unassessed)],
    trace.points.suspect.length > 0 && ["cross", COLOUR.muted, t("Suspect sample", "Muestra dudosa")],
    trace.points.asfa_vc && ["dashed", COLOUR.accent, say(CHART_WORDS.asfa_vc)],
    trace.points.asfa_if && ["dotted", COLOUR.accent, say(CHART_WORDS.asfa_if)],
    frame.places(trace.signals).length > 0 && ["ring", COLOUR.muted, t("Signal", "Señal")],
    frame.places(trace.balises).length > 0 && ["square", COLOUR.muted, t("Balise", "Baliza")],
    byPlace && !!view.band?.length && ["area", COLOUR.band, t("Fleet: middle 80 % of runs", "Flota: 80 % central")],
    byPlace && view.overlay && ["dashed", COLOUR.overlay, t("The other run", "La otra circulación")],
    view.marker !== undefined && ["dashed", COLOUR.ink, t("The moment investigated", "El instante investigado")],
  ]);
}
