import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import { metresFrom, rowsExcused, rowsIn } from "../journey/places.ts";
import { stopsOf } from "../journey/stops.ts";
import { clip, firstFrom, type Stretch } from "../kernels/stretches.ts";
import { NEEDS, noChannel, notInDocument, notInLine } from "../needs.ts";
import { doubtOfOrders } from "../outcomes.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";

const figuresSchema = z.strictObject({
  automatic_brake_minutes: z.number().positive().optional().describe("How long the automatic brake alone may hold it"),
  parking_brakes: z
    .array(z.strictObject({ from_permille: z.number().min(0), one_in: z.int().positive() }))
    .optional()
    .describe("From each gradient up, one vehicle in so many needs its parking brake on"),
  steepest_permille: z.number().positive().optional().describe("The steepest gradient to stable on"),
  not_in_tunnels: z.boolean().optional().describe("Whether tunnels are forbidden"),
});

type Figures = z.output<typeof figuresSchema>;

function* forbiddenPlace(
  run: Journey,
  rows: Stretch,
  permille: number | undefined,
  figures: Figures,
): Iterable<Outcome> {
  if (clip(rowsExcused(run, "stable"), rows).length > 0) return;
  const limit = figures.steepest_permille;
  if (limit && permille && permille > limit) {
    yield {
      rows,
      doubt: doubtOfOrders(run),
      cause: "gradient",
      limit,
      observed: permille,
      unit: "‰",
      ...wording(
        "Was stabled on a gradient of {observed} ‰, and the maximum is {limit} ‰.",
        "Quedó estacionado en una declividad de {observed} ‰, y el máximo es {limit} ‰.",
      ),
    };
  }
  const tunnel =
    figures.not_in_tunnels &&
    run.line.tunnels.find((span) => clip(rowsIn(run, span, "surely", run.train.lengthM), rows).length > 0);
  if (tunnel)
    yield {
      rows,
      doubt: doubtOfOrders(run),
      cause: "tunnel",
      source: tunnel.name,
      ...wording("Was stabled in a tunnel.", "Quedó estacionado en un túnel."),
    };
}

function* securing(run: Journey, rows: Stretch, permille: number | undefined, figures: Figures): Iterable<Outcome> {
  const steps = clip(run.settings("parking_brakes"), rows).filter((step) => step.value !== undefined);
  if (steps.length === 0) return yield { rows, missing: noChannel("parking_brakes") };
  const limit = figures.automatic_brake_minutes;
  const minutes = Math.max(0, ...steps.filter((step) => step.value === 0).map((step) => run.secondsOf(step) / 60));
  if (limit && minutes > limit) {
    return yield {
      rows,
      cause: "automatic-brake",
      limit,
      observed: rounded(minutes),
      unit: "min",
      ...wording(
        "Stood for {observed} min on the automatic brake alone, which is good for {limit} min.",
        "Quedó {observed} min solo con el freno automático, que asegura {limit} min.",
      ),
    };
  }
  const applied = Math.max(...steps.map((step) => step.value as number));
  const share = figures.parking_brakes?.findLast(({ from_permille }) => (permille ?? 0) >= from_permille);
  if (!share || (limit && applied === 0)) return;
  if (!run.train.vehicles?.length) return yield { rows, missing: notInDocument("vehicles") };
  const needed = Math.ceil(run.train.vehicles.length / share.one_in);
  if (applied < needed) {
    yield {
      rows,
      cause: "parking-brakes",
      limit: needed,
      observed: applied,
      ...wording(
        "Was stabled with {observed} parking brakes on, and needed {limit}.",
        "Quedó estacionado con {observed} frenos de estacionamiento apretados, y necesitaba {limit}.",
      ),
    };
  }
}

export const stabling = defineRule({
  id: "stabling",
  title: phrase("Stabling", "Estacionamiento"),
  explanation: phrase(
    "The automatic brake holds a stabled train only for a time. The parking brakes needed depend on the gradient, and in some places a train may not be stabled without authority.",
    "El freno automático solo inmoviliza un tren estacionado durante un tiempo. Los frenos de estacionamiento necesarios dependen de la declividad, y hay lugares donde no se estaciona sin autorización.",
  ),
  responsible: "driver",
  severity: "high",
  needs: ["event"],
  figures: figuresSchema,
  *check(run, figures) {
    for (const stop of run.once(stopsOf)) {
      const from = firstFrom(run.events("stabled"), stop.from);
      if (from === undefined || from >= stop.to) continue;
      const rows = { from, to: stop.to };
      const pk = run.pkAt(from);
      const slopes = run.line.gradients.filter((span) => pk !== null && metresFrom(span, pk) <= run.worstErrorM);
      const permille = slopes.length > 0 ? Math.min(...slopes.map((span) => Math.abs(span.permille))) : undefined;
      if (permille === undefined && (figures.parking_brakes?.[1] || figures.steepest_permille)) {
        yield { rows, missing: pk === null ? NEEDS.pk : notInLine("gradients") };
      }
      yield* forbiddenPlace(run, rows, permille, figures);
      yield* securing(run, rows, permille, figures);
    }
  },
});
