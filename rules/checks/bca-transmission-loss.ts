import { z } from "zod";
import { kmh } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { speedAt } from "../journey/events.ts";
import type { Journey } from "../journey/journey.ts";
import { restartAfter, stopAfter } from "../journey/stops.ts";
import { firstFrom, rows, stretchAt } from "../kernels/stretches.ts";
import { noChannel } from "../needs.ts";
import { cutShort, unlessOrdered } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";
import { mayResume } from "../signals/authority.ts";

const figuresSchema = z.strictObject({
  release_under_kmh: kmh.describe("The curve may be released below this speed"),
  weak_brake_release_under_kmh: kmh.describe("The same for a train with a low brake percentage"),
  weak_brake_under_percentage: z
    .number()
    .positive()
    .optional()
    .describe("What counts as low. The text does not say: the operator supplies it"),
  conventional: z
    .strictObject({ target_kmh: kmh, release_under_kmh: kmh })
    .optional()
    .describe("On conventional lines, the target speed and the speed below which one press releases the curve"),
  reaction_seconds: seconds.describe("The time to start braking"),
  deceleration_ms2: z.number().positive().default(0.25).describe("The gentlest braking that counts as stopping"),
});

type Figures = z.output<typeof figuresSchema>;

const WHICH_SPEED = phrase(
  "The release speed depends on the brake percentage. Supply that, and weak_brake_under_percentage in your rulebook file.",
  "La velocidad de liberación depende del porcentaje de frenado. Aporte este, e indique en su reglamento propio qué porcentaje se considera bajo.",
);

/** The first press of Liberar acknowledges the loss, and the second releases the curve. */
function* targetAboveZero(
  run: Journey,
  row: number,
  until: number,
  target: number,
  figures: Figures,
): Iterable<Outcome> {
  const { weak_brake_under_percentage } = figures;
  const conventional = figures.conventional?.target_kmh === target ? figures.conventional : undefined;
  const release_under_kmh = conventional?.release_under_kmh ?? figures.release_under_kmh;
  const weak_brake_release_under_kmh = conventional?.release_under_kmh ?? figures.weak_brake_release_under_kmh;
  const end = Math.min(until, stretchAt(run.moving, row)?.to ?? row, firstFrom(run.events("bca_end"), row) ?? until);
  const release = run
    .events("release")
    .filter((other) => other >= row && other < end)
    .at(conventional ? -1 : 1);
  if (release === undefined) return;
  const observed = speedAt(run, release)?.least;
  if (observed === undefined) return yield cutShort(rows(release));
  const percentage = run.samples.bca_brake_percentage?.[release] || run.train.brake_percentage;
  const weak = percentage && weak_brake_under_percentage ? percentage < weak_brake_under_percentage : undefined;
  const limit = weak ? weak_brake_release_under_kmh : release_under_kmh;
  if (observed - (run.traits.slack?.speed ?? 0) >= limit) {
    yield {
      rows: rows(release),
      cause: "early-release",
      regulatorCode: "2.2.1.1",
      limit,
      observed,
      unit: "km/h",
      ...wording(
        "Released the braking curve at {observed} km/h; that is allowed only below {limit} km/h.",
        "Liberó la curva de frenado a {observed} km/h; solo puede hacerse por debajo de {limit} km/h.",
      ),
    };
  } else if (weak === undefined && observed >= weak_brake_release_under_kmh)
    yield { rows: rows(release), missing: WHICH_SPEED };
}

function* targetZero(run: Journey, row: number, until: number, figures: Figures): Iterable<Outcome> {
  const { stop, ranOn } = stopAfter(run, row, {
    reactionSeconds: figures.reaction_seconds,
    decelerationMs2: figures.deceleration_ms2,
  });
  if ((ranOn ?? stop ?? run.whole).to > until) return;
  if (ranOn) {
    yield {
      rows: ranOn,
      cause: "ran-on",
      severity: "critical",
      ...wording(
        "Did not stop after losing transmission with a target speed of 0.",
        "No se detuvo tras perder la transmisión con velocidad meta 0.",
      ),
    };
    return;
  }
  if (!stop) return yield cutShort(rows(row));
  const restart = restartAfter(run, stop);
  // On a conventional line the driver goes on at sight under the automatic block (RCF 5ET3.4.2.1).
  if (restart !== undefined && run.stateAt("regime", restart) !== "BA" && !mayResume(run, row, restart)) {
    yield unlessOrdered(run, {
      rows: rows(restart),
      cause: "restart",
      ...wording(
        "Moved again with no order after losing transmission with a target speed of 0.",
        "Reanudó la marcha sin telefonema tras perder la transmisión con velocidad meta 0.",
      ),
    });
  }
}

export const bcaTransmissionLoss = defineRule({
  id: "bca-transmission-loss",
  title: phrase("Loss of BCA transmission", "Fallo de transmisión del BCA"),
  explanation: phrase(
    "With a target speed above 0 the braking curve may be released only below a certain speed. With a target of 0 the train stops, and does not move again without an order.",
    "Con una velocidad meta mayor que 0, la curva de frenado solo se libera por debajo de cierta velocidad. Con velocidad meta 0, el tren se detiene y no reanuda la marcha sin telefonema.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.2",
  needs: ["event", "seconds"],
  bca: true,
  figures: figuresSchema,
  *check(run, figures) {
    for (const row of run.events("bca_transmission_lost")) {
      const until = firstFrom(run.events("bca_transmission_restored", "bca_transmission_lost"), row + 1) ?? run.length;
      // The display may change a moment after the event.
      const target = run.samples.cab_target?.[Math.max(row, Math.min(until, run.rowAt(run.time[row] + 2001)) - 1)];
      if (target === 0) yield* targetZero(run, row, until, figures);
      else if (target && target > 0) yield* targetAboveZero(run, row, until, target, figures);
      else yield { rows: rows(row), missing: noChannel("cab_target") };
    }
  },
});
