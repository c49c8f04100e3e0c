import { z } from "zod";
import { ASPECTS } from "../../model/channels.ts";
import { day } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { localDay } from "../../model/time-zone.ts";
import type { Journey } from "../journey/journey.ts";
import { haltBefore, restartAfter, stopAfter } from "../journey/stops.ts";
import { cabPrevails } from "../journey/supervision.ts";
import { rows, stretchAt } from "../kernels/stretches.ts";
import { NEEDS } from "../needs.ts";
import { cutShort, doubtOfLineside, unlessOrdered } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";
import { mayResume } from "../signals/authority.ts";
import { excuseOf } from "../signals/excuses.ts";
import { sightingsOf } from "../signals/indications.ts";
import { type Pass, passesOf, STOP_WITHIN_M } from "../signals/passes.ts";

const figuresSchema = z.strictObject({
  override_seconds: seconds.describe("How long before the signal an override counts"),
  stop_first_at: z.array(z.enum(ASPECTS)).optional().describe("The aspects that allow a pass only after a stop"),
  permissive_wait: z
    .strictObject({ seconds, since: day })
    .optional()
    .describe("The wait at a permissive signal, and the day from which the text asks for it"),
  stop_within_m: z.number().positive().default(STOP_WITHIN_M).describe("How far before the signal the stop may be"),
  reaction_seconds: seconds.default(10).describe("The time to start braking after a pass at danger"),
  deceleration_ms2: z
    .number()
    .positive()
    .default(0.4)
    .describe("The gentlest braking that counts as an immediate stop"),
});

type Figures = z.output<typeof figuresSchema>;

const SAYS = {
  noStop: wording(
    "Made an authorised pass without first stopping at the signal.",
    "Hizo un rebase autorizado sin detenerse antes ante la señal.",
  ),
  noWait: wording(
    "Passed a permissive signal at stop after waiting {observed} s; the wait is {limit} s.",
    "Rebasó una señal permisiva en parada tras esperar {observed} s; la espera es de {limit} s.",
  ),
  ranOn: wording("Did not stop at once after a pass at danger.", "No se detuvo de inmediato tras un rebase indebido."),
  restart: wording(
    "Moved again with no order after a pass at danger.",
    "Reanudó la marcha sin telefonema tras un rebase indebido.",
  ),
};

function* stopFirst(
  run: Journey,
  row: number,
  source: string | undefined,
  { stop_within_m }: Figures,
): Iterable<Outcome> {
  const { made } = haltBefore(run, row, stop_within_m);
  if (made === undefined) yield cutShort(rows(row));
  else if (!made) {
    const doubt = run.events("bca_stop_passed").includes(row) ? undefined : doubtOfLineside(run, row);
    yield { rows: rows(row), doubt, cause: "no-stop-first", source, ...SAYS.noStop };
  }
}

function* waitFirst(run: Journey, { row, halt, signal }: Pass, { permissive_wait }: Figures): Iterable<Outcome> {
  if (!permissive_wait || !halt.rows || localDay(run.line.timezone ?? "UTC", run.time[row]) < permissive_wait.since)
    return;
  if (halt.rows.from === 0) return yield cutShort(rows(row));
  const limit = permissive_wait.seconds;
  // At the most, from the last row on which it moved to the next.
  const observed = run.secondsBetween(halt.rows.from - 1, Math.min(row, halt.rows.to));
  if (observed + (run.traits.timeStepS ?? 0) >= limit || mayResume(run, halt.rows.from, row)) return;
  const breach = {
    rows: rows(row),
    cause: "no-wait",
    severity: "medium" as const,
    source: signal?.id,
    limit,
    observed,
    unit: "s",
  };
  yield unlessOrdered(run, { ...breach, ...SAYS.noWait });
}

function* stopAfterwards(run: Journey, { row, signal }: Pass, figures: Figures): Iterable<Outcome> {
  const { stop, ranOn } = stopAfter(run, row, {
    reactionSeconds: figures.reaction_seconds,
    decelerationMs2: figures.deceleration_ms2,
  });
  if (ranOn) return yield { rows: ranOn, cause: "ran-on", severity: "critical", ...SAYS.ranOn };
  if (!stop) return yield cutShort(rows(row));
  const restart = restartAfter(run, stop);
  // Past a permissive signal the driver reports, and goes on at sight (RCF 5.2.1.4).
  if (restart === undefined || signal?.permissive || mayResume(run, row, restart)) return;
  yield unlessOrdered(run, { rows: rows(restart), cause: "restart", ...SAYS.restart });
}

export const passProcedure = defineRule({
  id: "pass-procedure",
  title: phrase("Procedure for passing a signal", "Procedimiento de rebase"),
  explanation: phrase(
    "A pass is authorised once the train has stopped at the signal, and at a permissive signal once it has waited. After a pass at danger, even of a signal that changed too late, the train stops at once, and does not move again without an order.",
    "Un rebase se autoriza con el tren ya detenido ante la señal y, en una señal permisiva, tras la espera. Tras un rebase indebido, incluso por un cambio intempestivo, el tren se detiene de inmediato y no reanuda la marcha sin telefonema.",
  ),
  responsible: "driver",
  severity: "high",
  regulatorCode: "2.2.1.2",
  needs: [],
  figures: figuresSchema,
  *check(run, figures) {
    if (!NEEDS.event.met(run) && run.once(sightingsOf).length === 0) return yield { missing: NEEDS.event };
    const passes = run.once(passesOf);
    for (const pass of passes) {
      const { row, order, authority, tooLate } = pass;
      if (order && passes.find((one) => one.order === order) === pass) yield* stopFirst(run, row, order.name, figures);
      if (authority === "permissive") yield* waitFirst(run, pass, figures);
      if (!authority && (tooLate || !excuseOf(run, pass, figures.override_seconds)))
        yield* stopAfterwards(run, pass, figures);
    }
    for (const { row, aspect } of figures.stop_first_at ? run.once(sightingsOf) : []) {
      const asTrain = run.stateAt("movement", row) !== "shunting" && !stretchAt(run.once(cabPrevails), row);
      if (figures.stop_first_at?.includes(aspect) && asTrain) yield* stopFirst(run, row, undefined, figures);
    }
  },
});
