import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { isOnTrack, passagesThrough, rowsExcused } from "../journey/places.ts";
import { clip, extent, intersect, type Stretch, stretchAt, subtract, union } from "../kernels/stretches.ts";
import { NEEDS, noChannel, notInLine } from "../needs.ts";
import { defineRule, type Outcome } from "../rule.ts";

function* intermediatesRead(run: Journey, reading: Stretch[]): Iterable<Outcome> {
  for (const degraded of run.where("regime", "BT_DEGRADED")) {
    const wrong = clip(reading, degraded);
    if (wrong.length === 0) continue;
    const signals = run.line.signals.filter((signal) => signal.intermediate);
    if (run.line.signals.every((signal) => signal.intermediate === undefined) || !run.located) {
      yield { rows: extent(wrong)[0], missing: run.located ? notInLine("signals[].intermediate") : NEEDS.pk };
      continue;
    }
    const passed = signals.flatMap((signal) =>
      passagesThrough(run, { from: signal.pk, to: signal.pk }).filter(({ from, to }) => {
        const facing =
          signal.direction !== ((stretchAt(run.course.legs, from)?.sign ?? 0) > 0 ? "decreasing" : "increasing");
        return facing && isOnTrack(run, from, signal) && stretchAt(wrong, from) && stretchAt(wrong, to - 1);
      }),
    );
    for (const rows of extent(union(passed))) {
      yield {
        rows,
        cause: "degraded-bt",
        severity: "low",
        es: "Pasó señales intermedias con BT por anormalidad sin seleccionar el modo BTS ni desconectar el ASFA analógico.",
        en: "Passed intermediate signals under degraded BT without selecting BTS mode or switching analogue ASFA off.",
      };
    }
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
  figures: z.strictObject({}),
  *check(run) {
    const digital = NEEDS.asfa_mode.met(run);
    if (!digital && !NEEDS.asfa_selector.met(run)) return yield { missing: noChannel("asfa_mode") };
    const running = subtract(run.moving, run.where("asfa", "off"), rowsExcused(run, "asfa_off"));
    yield* intermediatesRead(
      run,
      intersect(
        running,
        digital ? subtract([run.whole], run.where("asfa_mode", "BTS", undefined)) : run.where("asfa", "on"),
      ),
    );
    for (const bts of run.where("asfa_mode", "BTS")) {
      const wrong = subtract(clip(running, bts), run.where("regime", "BT_DEGRADED"));
      const unknown = run.where("regime", undefined);
      for (const rows of extent(intersect(wrong, unknown))) yield { rows, missing: noChannel("regime") };
      for (const rows of extent(subtract(wrong, unknown))) {
        yield {
          rows,
          cause: "bts",
          es: "Circuló en modo BTS, que no lee las balizas, sin BT por anormalidad.",
          en: "Ran in BTS mode, which reads no balises, when not under degraded BT.",
        };
      }
    }
    for (const mbra of run.where("asfa_mode", "MBRA")) {
      const moved = clip(running, mbra);
      for (const rows of extent(intersect(moved, run.where("movement", undefined))))
        yield { rows, missing: noChannel("movement") };
      for (const rows of extent(intersect(moved, run.where("movement", "normal", "on_sight")))) {
        yield {
          rows,
          cause: "mbra",
          es: "Circuló en modo MBRA, que no lee las balizas, sin estar de maniobras.",
          en: "Ran in MBRA mode, which reads no balises, when not shunting.",
        };
      }
    }
  },
});
