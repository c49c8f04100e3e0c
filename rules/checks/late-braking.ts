import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import { type Stretch, stretchAt } from "../kernels/stretches.ts";
import { dropsOf, type Late, lateFor, targetsOf } from "../limits/braking-curve.ts";
import { lineProfiles } from "../limits/line.ts";
import { ltvPiecesOf } from "../limits/ltv.ts";
import { piecesOf } from "../limits/pieces.ts";
import { seconds } from "../protection/asfa.ts";
import { passesOf } from "../protection/passes.ts";
import { defineRule } from "../rule.ts";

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
      .filter((pass) => !pass.authorised && pass.overrideSeconds === undefined && !pass.doubt);
    const late = [
      ...pieces.flatMap((piece) => lateFor(run, piece, dropsOf(lineProfiles(run, piece).sure, rate), rate)),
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
        es: `A {speed_kmh} km/h, el freno de servicio ya no bastaba para ${limit.kmh ? "bajar a {target_kmh} km/h" : "parar"} en el pk {target_pk}: se perdieron {observed} s.`,
        en: `At {speed_kmh} km/h, service braking could no longer ${limit.kmh ? "get down to {target_kmh} km/h" : "stop the train"} by pk {target_pk}: {observed} s were lost.`,
      };
    }
  },
});
