import type { VNode } from "preact";
import { type ChartFinding, findingsInView, isSetAside } from "../../../analytics/charts/finding-marks.ts";
import { ownLimitsOf } from "../../../analytics/charts/run-chart.ts";
import type { RunFrame, RunView } from "../../../analytics/charts/run-frame.ts";
import { asfaCurves, asfaSeries, boundsInView } from "../../../analytics/charts/speed-marks.ts";
import { COLOUR, causeColour } from "../../../analytics/charts/theme.ts";
import { shortChannelName } from "../../../model/glossary/channels.ts";
import { causeTerm } from "../../../model/glossary/terms.ts";
import { quantity } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { type Key, Legend } from "../ui/figure.tsx";

function asfaKeys(frame: RunFrame): (Key | false)[] {
  const [control, intervention] = asfaSeries(frame);
  const named = (channel: string) => {
    const curve = shortChannelName(channel);
    return asfaCurves(frame).calculated ? t("{curve} (calculated)", "{curve} (cálculo)", { curve }) : say(curve);
  };
  return [
    control.length > 0 && ["dashed", COLOUR.accent, named("asfa_vc")],
    intervention.length > 0 && ["dotted", COLOUR.accent, named("asfa_if")],
  ];
}

/** A key to what this run's chart holds, and to nothing else. */
export function RunLegend({
  frame,
  findings,
  view,
}: {
  frame: RunFrame;
  findings: ChartFinding[];
  view: RunView;
}): VNode {
  const { trace } = frame;
  const ceiling = frame.spans([...trace.ceiling, ...trace.passed]);
  const byPlace = frame.axis.kind === "pk";
  const shown = findingsInView(frame, findings);
  const has = (kind: string) => shown.some((finding) => finding.kind === kind && !isSetAside(finding));
  const limits = [...new Set(ceiling.map(({ cause }) => cause))].map(
    (cause): Key => ["thick", causeColour(cause), t("Limit: {cause}", "Límite: {cause}", { cause: causeTerm(cause) })],
  );
  const length = quantity(trace.train_length_m, "m", 0);
  const keys: (Key | false | undefined)[] = [
    ["line", COLOUR.ink, nameOf("speed")],
    boundsInView(frame).length > 0 && [
      "area",
      COLOUR.bounds,
      t("Where the true speed lay", "Margen de la velocidad real"),
    ],
    ...limits,
    ceiling.some((step) => step.tail) && [
      "dotted",
      COLOUR.muted,
      t("Until the tail clears ({length})", "Hasta librar la cola ({length})", { length }),
    ],
    frame.spans(trace.possible).length > 0 && ["dashed", COLOUR.muted, t("Limit that may apply", "Límite posible")],
    ownLimitsOf(frame, findings).length > 0 && [
      "thick",
      COLOUR.findingLimit,
      t("A finding's limit", "Límite de un hallazgo"),
    ],
    frame.ltvs().length > 0 && ["hatch", COLOUR.ltvFill, t("LTV in force", "LTV vigente")],
    has("violation") && ["triangle", COLOUR.violation, nameOf("violation")],
    has("advisory") && ["diamond", COLOUR.advisory, nameOf("advisory")],
    shown.some(isSetAside) && ["triangle", COLOUR.unknown, t("Dismissed or justified", "Descartada o justificada")],
    frame.spans([...trace.gaps, ...trace.unassessed]).length > 0 && [
      "back-hatch",
      COLOUR.unknown,
      nameOf("not_assessed"),
    ],
    trace.points.suspect.length > 0 && ["cross", COLOUR.muted, t("Suspect sample", "Muestra dudosa")],
    ...asfaKeys(frame),
    frame.places(trace.signals).length > 0 && ["ring", COLOUR.muted, t("Signal", "Señal")],
    frame.places(trace.balises).length > 0 && ["square", COLOUR.muted, t("Balise", "Baliza")],
    byPlace && !!view.band?.length && ["area", COLOUR.band, t("Fleet: middle 80 % of runs", "Flota: 80 % central")],
    byPlace && view.overlay && ["dashed", COLOUR.overlay, t("The other run", "La otra circulación")],
    view.marker !== undefined && ["dashed", COLOUR.ink, t("The moment investigated", "El instante investigado")],
    !!view.notes?.length && ["line", COLOUR.note, t("Note", "Nota")],
  ];
  return <Legend keys={keys} />;
}
