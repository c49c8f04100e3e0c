/** The quality notes on how a run's motion was reconciled. */
import { phrase } from "../../model/phrase.ts";
import { type Draft, duration, length } from "../draft/draft.ts";
import type { Dispute } from "./disputes.ts";
import type { Ruler } from "./ruler.ts";
import type { Scale } from "./scale.ts";

const lapseOf = ({ samples: { time } }: Draft, from: number, to: number) => duration(time[to] - time[from]);

export const positionNotes = {
  wild(draft: Draft, from: number, to: number, metres: number): void {
    const message = phrase("The position leaps {far} away and comes back.", "La posición salta {far} y vuelve.", {
      far: length(metres),
    });
    draft.note("position-jump", message, from, to);
  },
  leap(draft: Draft, from: number, to: number, metres: number): void {
    const message = phrase(
      "The position leaps {far} that the train did not run.",
      "La posición salta {far} que el tren no recorrió.",
      { far: length(metres) },
    );
    draft.note("position-jump", message, from, to);
  },
  drift(draft: Draft, from: number, to: number, metres: number): void {
    const message = phrase(
      "The position drifts {far} from the speeds in {lapse}, and then snaps back.",
      "La posición se aparta {far} de las velocidades en {lapse}, y luego se corrige de golpe.",
      { far: length(metres), lapse: lapseOf(draft, from, to) },
    );
    draft.note("position-jump", message, from, to);
  },
  stale(draft: Draft, from: number, to: number): void {
    const message = phrase(
      "The position stands still for {lapse} while the train runs.",
      "La posición no cambia durante {lapse}, con el tren en marcha.",
      { lapse: lapseOf(draft, from, to) },
    );
    draft.note("stuck-sensor", message, from, to);
  },
};

const DERIVED_FROM = {
  pk: phrase("the kilometre points", "de los puntos kilométricos"),
  odometer: phrase("the odometer", "del odómetro"),
  lat: phrase("latitude and longitude", "de la latitud y la longitud"),
};

export const speedNotes = {
  signed(draft: Draft): void {
    const message = phrase(
      "Some speeds are negative. They were read without their sign.",
      "Hay velocidades negativas. Se leyeron sin el signo.",
    );
    draft.note("signed-speed", message);
  },
  spike(draft: Draft, from: number, to: number, kmh: number, besideKmh: number | undefined): void {
    const message =
      besideKmh === undefined
        ? phrase(
            "A speed of {kmh} km/h is beyond what a train can do.",
            "Una velocidad de {kmh} km/h es imposible para un tren.",
            { kmh },
          )
        : phrase(
            "A speed of {kmh} km/h beside {besideKmh} km/h is beyond what a train can do.",
            "Una velocidad de {kmh} km/h junto a {besideKmh} km/h es imposible para un tren.",
            { kmh, besideKmh },
          );
    draft.note("spike", message, from, to);
  },
  slip(draft: Draft, from: number, to: number, kmh: number, besideKmh: number, denied: boolean): void {
    const message = denied
      ? phrase(
          "The speed goes from {besideKmh} to {kmh} km/h and back, and the position does not. The wheel slipped or slid.",
          "La velocidad pasa de {besideKmh} a {kmh} km/h y vuelve, y la posición no la sigue. La rueda patinó o deslizó.",
          { kmh, besideKmh },
        )
      : phrase(
          "The speed goes from {besideKmh} to {kmh} km/h and straight back, and nothing but the wheel shows it. The wheel may have slipped or slid.",
          "La velocidad pasa de {besideKmh} a {kmh} km/h y vuelve enseguida, y solo lo indica la rueda. Puede que patinara o deslizara.",
          { kmh, besideKmh },
        );
    draft.note("wheel-slip", message, from, to);
  },
  stuck(draft: Draft, from: number, to: number, kmh: number): void {
    const message = phrase(
      "The speed stays at {kmh} km/h for {lapse}, and the position says otherwise.",
      "La velocidad se queda en {kmh} km/h durante {lapse}, y la posición lo desmiente.",
      { kmh, lapse: lapseOf(draft, from, to) },
    );
    draft.note("stuck-sensor", message, from, to);
  },
  disputed(draft: Draft, { from, to, bySpeedM, byPositionM }: Dispute, speedAtFault: boolean): void {
    const values = { lapse: lapseOf(draft, from, to), bySpeed: length(bySpeedM), byPosition: length(byPositionM) };
    const message = speedAtFault
      ? phrase(
          "In {lapse} the speeds add up to {bySpeed} and the position moves {byPosition}. The speed is taken from the position there.",
          "En {lapse} las velocidades suman {bySpeed} y la posición avanza {byPosition}. Ahí la velocidad se toma de la posición.",
          values,
        )
      : phrase(
          "In {lapse} the speeds add up to {bySpeed} and the position moves {byPosition}. Either may be right, so the bounds of the speed take in both.",
          "En {lapse} las velocidades suman {bySpeed} y la posición avanza {byPosition}. Cualquiera puede ser la correcta, así que los márgenes de la velocidad abarcan ambas.",
          values,
        );
    draft.note("speed-disputed", message, from, to);
  },
  blank(draft: Draft, from: number, to: number): void {
    const message = phrase(
      "The speed is empty for {lapse}. It is taken from the position there.",
      "La velocidad está vacía durante {lapse}. Ahí se toma de la posición.",
      { lapse: lapseOf(draft, from, to) },
    );
    draft.note("derived-speed", message, from, to);
  },
  derived(draft: Draft, { channel }: Ruler, errorKmh: number): void {
    const message = phrase(
      "No speed was recorded. It was derived from {origin}, and is mostly within {errorKmh} km/h of the true one.",
      "No se registró la velocidad. Se dedujo {origin}, y casi siempre queda a menos de {errorKmh} km/h de la real.",
      { origin: DERIVED_FROM[channel], errorKmh },
    );
    draft.note("derived-speed", message);
  },
  mismatch(draft: Draft, { bySpeedM, byPositionM }: Scale): void {
    const message = phrase(
      "The speeds add up to {bySpeed} where the position moves {byPosition}. Check the units of both in the profile.",
      "Las velocidades suman {bySpeed} y la posición avanza {byPosition}. Revise las unidades de ambas en el perfil.",
      { bySpeed: length(bySpeedM), byPosition: length(byPositionM) },
    );
    draft.note("speed-mismatch", message);
  },
  offScale(draft: Draft, { factor }: Scale): void {
    const percent = Math.round(Math.abs(1 / factor - 1) * 1000) / 10;
    const message =
      factor > 1
        ? phrase(
            "All along the run the speed reads {percent} % lower than the position shows. Have the speedometer checked.",
            "En toda la circulación la velocidad marca un {percent} % menos de lo que indica la posición. Haga revisar el velocímetro.",
            { percent },
          )
        : phrase(
            "All along the run the speed reads {percent} % higher than the position shows. Have the speedometer checked.",
            "En toda la circulación la velocidad marca un {percent} % más de lo que indica la posición. Haga revisar el velocímetro.",
            { percent },
          );
    draft.note("speedometer", message);
  },
};
