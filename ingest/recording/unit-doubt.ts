/** Which unit would make the speeds agree with the distance. It is proposed, and never taken unasked. */
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Question } from "../../model/question.ts";
import { unitFactor, unitNamed, unitsLike } from "../../model/units.ts";
import { whichUnit } from "./questions.ts";
import type { Assignment, Assignments } from "./roles.ts";

export type Witness = "lat" | "pk" | "odometer";

/** Wheel wear and rounding stay well within this, and no two units are this close. */
const TOLERANCE = 0.05;
const SCALES = [0.001, 0.01, 0.1, 10];

const MOVED: Record<Witness, (times: number) => Sentence> = {
  lat: (times) =>
    phrase(
      "The fixes move {times} times the speeds.",
      "Las posiciones avanzan {times} veces lo que indican las velocidades.",
      { times },
    ),
  pk: (times) =>
    phrase(
      "The kilometre points move {times} times the speeds.",
      "Los puntos kilométricos avanzan {times} veces lo que indican las velocidades.",
      { times },
    ),
  odometer: (times) =>
    phrase(
      "The counter moves {times} times the speeds.",
      "El contador avanza {times} veces lo que indican las velocidades.",
      { times },
    ),
};

const isNear = (factor: number | undefined, wanted: number): boolean =>
  Math.abs((factor ?? 0) / wanted - 1) < TOLERANCE;

/** The unit in which a column's values would be `times` what they were read as. */
function unitGiving(column: Assignment | undefined, usual: string, times: number): string | undefined {
  const read = unitNamed(column?.unit ?? usual) ?? usual;
  return column && unitsLike(usual).find((unit) => unit !== read && isNear(unitFactor(unit, read), times));
}

/** `ratio` is the distance by the witness over the distance by the speeds. Undefined where no unit explains it. */
export function unitDoubt(ratio: number, witness: Witness, roles: Assignments): Question | undefined {
  const { speed, [witness]: other } = roles;
  if (!speed || !(ratio > 0) || Math.abs(ratio - 1) < 0.15) return undefined;
  const moved = MOVED[witness](Number(ratio.toPrecision(2)));
  const asking = (column: Assignment | undefined, unit: string | undefined): Question | undefined => {
    if (!column || !unit) return undefined;
    const values = { moved, unit, heading: column.heading };
    const text = phrase('{moved} Is "{heading}" in {unit}?', '{moved} ¿Está "{heading}" en {unit}?', values);
    return { ...whichUnit(column, unit), text };
  };
  const ofSpeed = asking(speed, unitGiving(speed, "km/h", ratio));
  const ofDistance =
    witness === "lat" ? undefined : asking(other, unitGiving(other, witness === "pk" ? "km" : "m", 1 / ratio));
  const scale = SCALES.find((factor) => isNear(factor, ratio));
  const scaled = scale && Number((scale * (speed.scale ?? 1)).toPrecision(12));
  // A column that states its unit is the less likely to be wrong.
  const unit = speed.unit && !other?.unit ? (ofDistance ?? ofSpeed) : (ofSpeed ?? ofDistance);
  if (unit || !scaled) return unit;
  const values = { moved, scaled, heading: speed.heading };
  return {
    about: "unit",
    text: phrase(
      '{moved} Should "{heading}" be multiplied by {scaled}?',
      '{moved} ¿Hay que multiplicar "{heading}" por {scaled}?',
      values,
    ),
    setting: ["columns", "speed", "scale"],
    options: [scaled, speed.scale ?? 1].map((value) => ({ value, label: phrase("× {value}", "× {value}", { value }) })),
    suggested: scaled,
  };
}
