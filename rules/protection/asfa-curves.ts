/**
 * The speeds of ASFA Digital's controls, in km/h. `official` figures are those of RCF 5AP1.1.4.2. The others, and the
 * shape of every curve, are how the public simulator cesarBLG/ASFA reads Adif's specification, which is not public.
 */
import { phrase } from "../../model/phrase.ts";

/** It stays at `fromKmh` for some seconds, and then falls at a steady rate to `toKmh`. */
export interface Curve {
  fromKmh: number;
  toKmh: number;
  afterSeconds: number;
  ms2: number;
}

export interface Speeds {
  control: Curve;
  intervention: Curve;
  /** The lowest speed that the RCF itself sets for this control. Only this can ground a violation. */
  officialKmh: number;
}

export interface Setting {
  /** The train's type. */
  type: number;
  /** Mode AV, and not CONV. */
  fast: boolean;
  /** The driver pressed aumento de velocidad. */
  raised?: boolean;
}

export function kmhOn({ fromKmh, toKmh, afterSeconds, ms2 }: Curve, seconds: number): number {
  return Math.max(toKmh, Math.min(fromKmh, fromKmh - 3.6 * ms2 * (seconds - afterSeconds)));
}

type Braking = [afterSeconds: number, ms2: number];

function speeds(fromKmh: number, toKmh: number, control: Braking, intervention: Braking, officialKmh = toKmh): Speeds {
  const curve = (marginKmh: number, [afterSeconds, ms2]: Braking, firstMarginKmh = marginKmh) => ({
    fromKmh: Math.max(fromKmh, toKmh) + firstMarginKmh,
    toKmh: toKmh + marginKmh,
    afterSeconds,
    ms2,
  });
  return { control: curve(0, control), intervention: curve(3, intervention, fromKmh > 160 ? 5 : 3), officialKmh };
}

export function flat(kmh: number, marginKmh = 3, officialKmh = kmh): Speeds {
  const level = (toKmh: number) => ({ fromKmh: toKmh, toKmh, afterSeconds: 0, ms2: 0 });
  return { control: level(kmh), intervention: level(kmh + marginKmh), officialKmh };
}

/** From the train's type down to a final speed. Slower trains are given gentler curves. */
function falling({ type, fast }: Setting, finalKmh: number, officialKmh = finalKmh, highestKmh = fast ? 200 : 160) {
  const [fromKmh, toKmh] = [Math.min(type, highestKmh), Math.min(type, finalKmh)];
  const official = Math.min(type, officialKmh);
  if (type <= 100) return speeds(fromKmh, toKmh, [7.5, 0.26], [11, 0.26], official);
  if (type <= 120) return speeds(fromKmh, toKmh, [7.5, 0.46], [12, 0.36], official);
  return speeds(fromKmh, toKmh, [7.5, fromKmh > 160 ? 0.55 : 0.6], [type <= 140 ? 10 : 9, 0.5], official);
}

const byType = ({ type }: Setting) => (type > 100 ? 80 : 60);
const UNOFFICIAL = Number.POSITIVE_INFINITY;

export const CURVES = {
  start: ({ type }: Setting) => flat(Math.min(140, type), 5),
  clear: ({ type }: Setting) => flat(type, 5),
  conditional: (set: Setting) => falling(set, 160, 160, 200),
  warning: (set: Setting) => falling(set, set.fast ? 100 : byType(set)),
  caution: (set: Setting) =>
    set.raised ? falling(set, set.fast ? 160 : 100, UNOFFICIAL) : falling(set, set.fast ? 120 : byType(set)),
  advance: (set: Setting) =>
    set.raised
      ? falling(set, set.fast ? 140 : byType(set) + 20, UNOFFICIAL)
      : falling(set, set.fast ? 100 : byType(set)),
  twoWarnings: ({ type, fast }: Setting) => flat(Math.min(type, fast ? 100 : 60)),
  advanceThenWarning({ type, fast, raised }: Setting, atSignal = false): Speeds {
    const official = fast ? [type < 100 ? 80 : 100, type < 100 ? 60 : 90][Number(atSignal)] : 60;
    const fromKmh = Math.min(type, (fast ? 100 : 80) + (raised ? (fast ? 40 : 20) : 0));
    const toKmh = Math.min(type, raised ? (fast ? 120 : 90) : official);
    return speeds(fromKmh, toKmh, [3.5, type > 120 ? 0.6 : 0.46], [5, type > 120 ? 0.5 : 0.36], raised ? type : toKmh);
  },
  turnout: ({ type, fast, raised }: Setting) => flat(Math.min(type, fast ? (raised ? 160 : 100) : raised ? 90 : 60)),
  previa: ({ type }: Setting) =>
    type > 100 ? speeds(60, 30, [1.5, 0.6], [3.5, 0.55]) : speeds(50, 25, [2.5, 0.36], [5.5, 0.36]),
  passed: ({ type, raised }: Setting) => flat(Math.min(type, raised ? 100 : 40)),
  crossing: (set: Setting) => falling(set, 30, 30, 160),
  pastCrossing: ({ type }: Setting) => flat(Math.min(type, 80)),
  restriction: (set: Setting, kmh = 60) => falling(set, kmh, Math.max(kmh, set.fast ? 100 : 60)),
  bts: ({ type }: Setting) => flat(Math.min(140, type), 5, 140),
  shunting: () => flat(30, 5),
};

export type ControlName = keyof typeof CURVES;

/** The final speed that each pair of balises gives a speed restriction: as it is, and with aumento. */
export const RESTRICTION_PAIRS: Record<string, [number, number]> = {
  "L11 L11": [30, 40],
  "L11 L10": [50, 70],
  "L10 L11": [80, 100],
  "L10 L10": [120, 150],
};

export const CONTROL_NAMES: Record<ControlName, ReturnType<typeof phrase>> = {
  start: phrase("start-up", "arranque"),
  clear: phrase("the train's type", "tipo del tren"),
  conditional: phrase("conditional clear", "vía libre condicional"),
  warning: phrase("stop ahead", "anuncio de parada"),
  caution: phrase("caution ahead", "anuncio de precaución"),
  advance: phrase("advance warning", "preanuncio de parada"),
  twoWarnings: phrase("two warnings in a row", "dos anuncios de parada seguidos"),
  advanceThenWarning: phrase("a warning after an advance warning", "preanuncio y anuncio de parada"),
  turnout: phrase("a turnout", "paso por desvío"),
  previa: phrase("the previa of a signal at stop", "baliza previa de señal en parada"),
  passed: phrase("a signal passed at stop", "rebase de señal en parada"),
  crossing: phrase("an unprotected level crossing", "paso a nivel sin protección"),
  pastCrossing: phrase("an unprotected level crossing", "paso a nivel sin protección"),
  restriction: phrase("a speed restriction", "limitación de velocidad"),
  bts: phrase("BTS mode", "modo BTS"),
  shunting: phrase("MBRA mode", "modo MBRA"),
};
