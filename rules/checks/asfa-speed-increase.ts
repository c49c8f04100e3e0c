import { z } from "zod";
import { kmh } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { ASFA_BUTTONS } from "../journey/cabs.ts";
import type { Journey } from "../journey/journey.ts";
import { asfaKind } from "../journey/supervision.ts";
import { rows } from "../kernels/stretches.ts";
import { NOT_LOGGED } from "../outcomes.ts";
import { ASFA_NEEDS } from "../protection/asfa.ts";
import { raisedAfter, settingAt } from "../protection/asfa-controls.ts";
import { CURVES } from "../protection/asfa-curves.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";
import { MEANINGS, metRestriction, type Sighting, sightingsOf } from "../signals/indications.ts";
import { type Pass, passesOf } from "../signals/passes.ts";

const SAYS = {
  onSight: wording(
    "Raised the ASFA control speed after passing a signal at stop, to go on at sight or at shunting speed.",
    "Aumentó la velocidad de control del ASFA tras rebasar una señal en parada, para seguir con marcha a la vista o de maniobras.",
  ),
  aboveSignal: wording(
    "Raised the ASFA control speed to {observed} km/h, where the signal ordered {limit} km/h.",
    "Aumentó la velocidad de control del ASFA a {observed} km/h, cuando la señal ordenaba {limit} km/h.",
  ),
};
const MAYBE_NOT_ON_SIGHT = phrase(
  "nothing says that the train had to go on at sight",
  "no consta que el tren debiera seguir con marcha a la vista",
);
const UNOFFICIAL = phrase(
  "the regulation does not give the raised speed",
  "el reglamento no fija la velocidad aumentada",
);

function* afterPass(run: Journey, { row, signal, aspect, order }: Pass): Iterable<Outcome> {
  const pressed = raisedAfter(run, row);
  if (pressed === undefined || (order?.speed ?? 0) > 40) return;
  const onSight =
    signal?.permissive ||
    aspect === "rebase_autorizado" ||
    ["on_sight", "shunting"].includes(run.stateAt("movement", pressed) ?? "");
  yield {
    rows: rows(row, pressed),
    cause: "on-sight",
    doubt: onSight ? undefined : MAYBE_NOT_ON_SIGHT,
    ...SAYS.onSight,
  };
}

function* afterAspect(run: Journey, { row, aspect, kmh, fromLog }: Sighting, cautionKmh: number): Iterable<Outcome> {
  const means = MEANINGS[aspect];
  const pressed = raisedAfter(run, row);
  const limit = kmh ?? (means === "caution" && !fromLog ? cautionKmh : undefined);
  if (pressed === undefined || limit === undefined || (means !== "caution" && means !== "advance")) return;
  const speedOf = (raised: boolean) => CURVES[means]({ ...settingAt(run, row), raised }).control.toKmh;
  if (speedOf(true) <= limit) return;
  const doubt = limit > speedOf(false) ? UNOFFICIAL : undefined;
  yield {
    rows: rows(row, pressed),
    cause: "above-signal",
    doubt,
    limit,
    observed: speedOf(true),
    unit: "km/h",
    ...SAYS.aboveSignal,
  };
}

export const asfaSpeedIncrease = defineRule({
  id: "asfa-speed-increase",
  title: phrase("Misuse of aumento de velocidad", "Uso indebido del aumento de velocidad"),
  explanation: phrase(
    "The button that raises ASFA Digital's control speed is not pressed when the train goes on at sight or at shunting speed after a signal at stop, nor when the raised speed is above the signal's.",
    "El pulsador de aumento de la velocidad de control del ASFA Digital no se acciona si, tras una señal en parada, se sigue con marcha a la vista o de maniobras, ni si la velocidad aumentada supera la que ordena la señal.",
  ),
  responsible: "driver",
  severity: "medium",
  needs: ASFA_NEEDS,
  lineside: true,
  figures: z.strictObject({ caution_kmh: kmh.describe("What an anuncio de precaución with no screen orders") }),
  *check(run, { caution_kmh }) {
    if (!run.logs(...ASFA_BUTTONS) && asfaKind(run) !== "analogue" && metRestriction(run))
      yield { missing: NOT_LOGGED };
    if (run.events("speed_increase").length === 0) return;
    for (const pass of run.once(passesOf)) yield* afterPass(run, pass);
    for (const sighting of run.once(sightingsOf)) yield* afterAspect(run, sighting, caution_kmh);
  },
});
