import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import { type Stretch, stretchAt } from "../kernels/stretches.ts";
import { dropsOf, type Late, lateFor, targetsOf } from "../limits/braking-curve.ts";
import { lineTables } from "../limits/line.ts";
import { ltvPiecesOf } from "../limits/ltv.ts";
import { piecesOf } from "../limits/pieces.ts";
import { doubtOfLineside } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";
import { passesOf } from "../signals/passes.ts";

const AT_STOP = { kmh: 0, cause: "signal" };
const ONE_STORY_SECONDS = 30;

/** Several limits ahead of one late brake are one story, told by the one for which most time was lost. */
function stories(run: Journey, sorted: Late[]) {
  const found: { rows: Stretch; worst: Late }[] = [];
  for (const late of sorted) {
    const last = found.at(-1);
    if (last && run.secondsBetween(last.rows.to - 1, late.from) <= ONE_STORY_SECONDS) {
      last.rows.to = Math.max(last.rows.to, late.to);
      if (late.lostSeconds > last.worst.lostSeconds) last.worst = late;
    } else found.push({ rows: { from: late.from, to: late.to }, worst: late });
  }
  return found;
}

const TO_SLOW = wording(
  "At {speed_kmh} km/h, service braking could no longer get down to {target_kmh} km/h by the start of that limit: {observed} s were lost.",
  "A {speed_kmh} km/h, el freno de servicio ya no bastaba para bajar a {target_kmh} km/h al comienzo de ese límite: se perdieron {observed} s.",
);
const TO_STOP = wording(
  "At {speed_kmh} km/h, service braking could no longer stop the train before the signal: {observed} s were lost.",
  "A {speed_kmh} km/h, el freno de servicio ya no bastaba para parar ante la señal: se perdieron {observed} s.",
);

export const lateBraking = defineRule({
  id: "late-braking",
  title: phrase("Late braking", "Frenado tardío"),
  explanation: phrase(
    "Baliza's own advisory, which is in no regulation: service braking could no longer meet a lower line limit or LTV ahead, or stop at a signal. The observed value is the seconds lost.",
    "Un aviso de Baliza, que no está en ningún reglamento: el freno de servicio ya no bastaba para cumplir un límite inferior de la línea o de una LTV, o para parar ante una señal. El valor observado son los segundos perdidos.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ["pk", "seconds"],
  figures: z.strictObject({
    deceleration_ms2: z.number().positive().default(0.7).describe("What service braking achieves"),
    from_seconds: seconds.default(2).describe("Less time lost than this is not reported"),
  }),
  *check(run, { deceleration_ms2, from_seconds }) {
    // In (km/h)² for each km, so that speeds and positions need no converting.
    const rate = 2 * deceleration_ms2 * 3.6 ** 2 * 1000;
    const pieces = run.once(piecesOf).filter(({ sign }) => sign !== 0);
    const atStop = run
      .once(passesOf)
      .filter((pass) => !pass.authority && !pass.tooLate && pass.override === undefined && pass.halt.made !== true)
      .filter(({ row, by }) => by !== "trip" && (by === "cab" || !doubtOfLineside(run, row)));
    const late = [
      ...pieces.flatMap((piece) => lateFor(run, piece, dropsOf(lineTables(run, piece).sure, rate), rate)),
      ...run
        .once(ltvPiecesOf)
        .flatMap((piece) => (piece.sign ? lateFor(run, piece, dropsOf(piece.sure, rate), rate) : [])),
      ...atStop.flatMap(({ row }) => {
        const [piece, pk] = [stretchAt(pieces, row), run.pkAt(row)];
        return piece && pk !== null
          ? lateFor(run, { ...piece, to: row }, targetsOf([{ x: pk * piece.sign, limit: AT_STOP }], rate), rate)
          : [];
      }),
    ];
    const reported = late.filter(({ lostSeconds }) => lostSeconds >= from_seconds).sort((a, b) => a.from - b.from);
    for (const { rows, worst } of stories(run, reported)) {
      const { x, limit } = worst.target;
      yield {
        rows,
        kind: "advisory",
        cause: limit.cause,
        source: limit.source,
        observed: rounded(worst.lostSeconds, 1),
        unit: "s",
        details: { target_kmh: limit.kmh, target_pk: x * worst.sign, speed_kmh: worst.speedKmh },
        ...(limit.kmh ? TO_SLOW : TO_STOP),
      };
    }
  },
});
