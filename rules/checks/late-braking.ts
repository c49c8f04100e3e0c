import { z } from "zod";
import { perObject, remember } from "../cache.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import { cellAt, type Limit, type Profile } from "../kernels/profile.ts";
import { type Stretch, stretchAt, union } from "../kernels/stretches.ts";
import { lineProfiles } from "../limits/line.ts";
import { ltvPiecesOf } from "../limits/ltv.ts";
import { type Piece, piecesOf } from "../limits/pieces.ts";
import { seconds } from "../protection/asfa.ts";
import { passesOf } from "../protection/passes.ts";
import { defineRule } from "../rule.ts";

interface Target {
  x: number;
  limit: Limit;
}

/** A train at x meets every target from the kth on while speed² + rate · x is at most `reach[k]`. */
interface Targets {
  xs: Float64Array;
  reach: Float64Array;
  /** The target that sets each reach. */
  binding: Target[];
}

const AT_STOP = { kmh: 0, cause: "signal" };

function targetsOf(targets: Target[], rate: number): Targets {
  const reach = new Float64Array(targets.length + 1).fill(Number.POSITIVE_INFINITY);
  const binding = [...targets];
  for (let k = targets.length - 1; k >= 0; k--) {
    reach[k] = Math.min(reach[k + 1], targets[k].limit.kmh ** 2 + rate * targets[k].x);
    if (reach[k] === reach[k + 1]) binding[k] = binding[k + 1];
  }
  return { xs: Float64Array.from(targets, ({ x }) => x), reach, binding };
}

const targetsByRate = perObject((_: Profile) => new Map<number, Targets>());

function dropsOf(profile: Profile, rate: number): Targets {
  const { edges, kmh, limits } = profile;
  return remember(targetsByRate(profile), rate, () =>
    targetsOf(
      [...edges].flatMap((x, k) => (kmh[k + 1] < kmh[k] ? { x, limit: limits[k + 1] as Limit } : [])),
      rate,
    ),
  );
}

interface Late extends Stretch {
  target: Target;
  sign: number;
  lostSeconds: number;
  speedKmh: number;
}

function lateFor(run: Journey, { from, to, sign }: Piece, { xs, reach, binding }: Targets, rate: number): Late[] {
  const { pk, speed } = run;
  const errorM = run.samples.pk_error;
  const found: Late[] = [];
  let open: Late | undefined;
  let k = 0;
  for (let row = from; row < to && k < xs.length; row++) {
    const x = sign * pk[row];
    if (x >= xs[k]) k = x >= xs[k + 1] ? cellAt(xs, x) : k + 1;
    const overKm =
      (speed[row] * speed[row] + rate * x - reach[k]) / rate - (errorM === undefined ? 0 : errorM[row] / 1000 || 0);
    if (overKm <= 0) open = undefined;
    if (!(overKm > 0)) continue;
    if (!open) {
      open = { from: row, to: row, target: binding[k], sign, lostSeconds: 0, speedKmh: 0 };
      found.push(open);
    }
    open.to = row + 1;
    // Past its first moments of braking a train only falls further behind in seconds because it is slower.
    const lostSeconds = (3600 * overKm) / Math.max(speed[row], speed[open.from]);
    if (lostSeconds > open.lostSeconds) Object.assign(open, { target: binding[k], lostSeconds, speedKmh: speed[row] });
  }
  return found;
}

export const lateBraking = defineRule({
  id: "late-braking",
  title: { es: "Frenado tardío", en: "Late braking" },
  explanation: {
    es: "Un aviso de Baliza, que no está en ningún reglamento: el freno de servicio ya no bastaba para cumplir un límite inferior de la línea o de una LTV, o para parar ante una señal. El valor observado son los segundos perdidos.",
    en: "Baliza's own advisory, which is in no regulation: service braking could no longer meet a lower line limit or LTV ahead, or stop at a signal. The observed value is the seconds lost.",
  },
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
    // Two limits ahead of one late brake are one story.
    for (const rows of union(reported)) {
      const worst = reported
        .filter(({ from }) => from >= rows.from && from < rows.to)
        .reduce((a, b) => (b.lostSeconds > a.lostSeconds ? b : a));
      const { x, limit } = worst.target;
      yield {
        rows,
        kind: "advisory",
        cause: limit.cause,
        source: limit.source,
        limit: 0,
        observed: rounded(worst.lostSeconds, 1),
        unit: "s",
        details: { target_kmh: limit.kmh, target_pk: x * worst.sign, speed_kmh: worst.speedKmh },
        es: `A {speed_kmh} km/h, el freno de servicio ya no bastaba para ${limit.kmh ? "bajar a {target_kmh} km/h" : "parar"} en el pk {target_pk}: se perdieron {observed} s.`,
        en: `At {speed_kmh} km/h, service braking could no longer ${limit.kmh ? "get down to {target_kmh} km/h" : "stop the train"} by pk {target_pk}: {observed} s were lost.`,
      };
    }
  },
});
