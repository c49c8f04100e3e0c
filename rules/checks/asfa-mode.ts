import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { rowsExcused } from "../journey/places.ts";
import { metresRun } from "../journey/shift.ts";
import { clip, extent, intersect, type Stretch, stretchAt, subtract, union } from "../kernels/stretches.ts";
import { NEEDS, noChannel, notInLine } from "../needs.ts";
import { unlessOrdered } from "../outcomes.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";
import { passagesOfSignal } from "../signals/listed.ts";

const SAYS = {
  intermediates: wording(
    "Passed intermediate signals under degraded BT without selecting BTS mode or switching analogue ASFA off.",
    "Pasó señales intermedias con BT por anormalidad sin seleccionar el modo BTS ni desconectar el ASFA analógico.",
  ),
  bts: wording(
    "Ran in BTS mode, which reads no balises, when not under degraded BT.",
    "Circuló en modo BTS, que no lee las balizas, sin BT por anormalidad.",
  ),
  mbra: wording(
    "Ran in MBRA mode, which reads no balises, when not shunting.",
    "Circuló en modo MBRA, que no lee las balizas, sin estar de maniobras.",
  ),
};
const LONG_SHUNT = phrase(
  "only its length says that the movement was not shunting",
  "solo su longitud indica que el movimiento no era una maniobra",
);

function* intermediatesRead(run: Journey, reading: Stretch[]): Iterable<Outcome> {
  for (const degraded of run.where("regime", "BT_DEGRADED")) {
    const wrong = clip(reading, degraded);
    if (wrong.length === 0) continue;
    if (run.line.signals.every((signal) => signal.intermediate === undefined) || !run.located) {
      yield { rows: extent(wrong)[0], missing: run.located ? notInLine("signals[].intermediate") : NEEDS.pk };
      continue;
    }
    const passed = run.line.signals
      .filter((signal) => signal.intermediate)
      .flatMap((signal) => passagesOfSignal(run, signal))
      .filter(({ from, to }) => stretchAt(wrong, from) && stretchAt(wrong, to - 1));
    for (const rows of extent(union(passed)))
      yield { rows, cause: "degraded-bt", severity: "low", ...SAYS.intermediates };
  }
}

/** The line's usual block says nothing of a day on which it failed, so there an order may allow the mode. */
function* btsMisused(run: Journey, running: Stretch[]): Iterable<Outcome> {
  for (const bts of run.where("asfa_mode", "BTS")) {
    for (const rows of extent(subtract(clip(running, bts), run.where("regime", "BT_DEGRADED")))) {
      const breach = { rows, cause: "bts", ...SAYS.bts };
      if (run.samples.regime?.[rows.from]) yield breach;
      else if (clip(rowsExcused(run, "movement_authority"), rows).length > 0) continue;
      else yield run.stateAt("regime", rows.from) ? unlessOrdered(run, breach) : { rows, missing: noChannel("regime") };
    }
  }
}

function* mbraMisused(run: Journey, running: Stretch[], longestM: number): Iterable<Outcome> {
  for (const mbra of run.where("asfa_mode", "MBRA")) {
    const moved = clip(running, mbra);
    const [asTrain] = extent(intersect(moved, run.where("movement", "normal", "on_sight")));
    const long = moved.find(({ from, to }) => !run.samples.movement?.[from] && metresRun(run, from, to - 1) > longestM);
    if (asTrain) yield { rows: asTrain, cause: "mbra", ...SAYS.mbra };
    else if (long) yield { rows: long, cause: "mbra", doubt: LONG_SHUNT, ...SAYS.mbra };
  }
}

export const asfaMode = defineRule({
  id: "asfa-mode",
  title: phrase("ASFA mode", "Modo del ASFA"),
  explanation: phrase(
    "Under degraded BT, intermediate signals are passed in BTS mode, or with analogue ASFA off. Under any other regime, BTV included, BTS is not used; and MBRA is for shunting only.",
    "Con BT por anormalidad, las señales intermedias se pasan en modo BTS, o con el ASFA analógico desconectado. Con otro bloqueo, BTV incluida, no se usa BTS; y MBRA es solo para maniobras.",
  ),
  responsible: "driver",
  severity: "high",
  needs: [],
  lineside: true,
  figures: z.strictObject({
    longest_shunt_m: z.number().positive().default(3000).describe("A longer movement in MBRA mode is hardly shunting"),
  }),
  *check(run, { longest_shunt_m }) {
    const digital = NEEDS.asfa_mode.met(run);
    if (!digital && !NEEDS.asfa_selector.met(run)) return yield { missing: noChannel("asfa_mode") };
    const running = subtract(run.moving, run.where("asfa", "off"), rowsExcused(run, "asfa_off"));
    const reading = digital ? subtract([run.whole], run.where("asfa_mode", "BTS", undefined)) : run.where("asfa", "on");
    yield* intermediatesRead(run, intersect(running, reading));
    yield* btsMisused(run, running);
    yield* mbraMisused(run, running, longest_shunt_m);
  },
});
