/** What matters most in an investigation, in a few sentences. */
import { grouped, phrase, type Sentence } from "../../model/phrase.ts";
import { stands } from "../../model/verdict.ts";
import { placeLabel } from "../charts/words.ts";
import { quantile } from "./earlier.ts";
import type { Investigation, NearbyTrain } from "./shapes.ts";

const MOST_OF_A_KIND = 5;

type Found = Pick<Investigation, "trace" | "findings" | "approaches" | "nearby" | "earlier">;

function comparison({ trace, earlier: { line, pk, speed, passages } }: Found): Sentence {
  const speeds = passages.flatMap((passage) => passage.speed ?? []);
  if (pk === null || speeds.length === 0)
    return phrase("There is no earlier run to compare.", "No hay circulaciones anteriores con las que comparar.");
  const [low, median, high] = [0, 0.5, 1].map((share) => Math.round(quantile(speeds, share)));
  const place = placeLabel(trace, { line, pk });
  const own = speed === null ? "?" : Math.round(speed);
  if (speeds.length === 1)
    return phrase(
      "The one earlier run passed pk {place} at {median} km/h; this one at about {own} km/h.",
      "La única circulación anterior pasó por el PK {place} a {median} km/h; esta, a unos {own} km/h.",
      { place, median, own },
    );
  if (low === high)
    return phrase(
      "Earlier runs ({count}) passed pk {place} at {median} km/h; this one at about {own} km/h.",
      "Las circulaciones anteriores ({count}) pasaron por el PK {place} a {median} km/h; esta, a unos {own} km/h.",
      { count: speeds.length, place, median, own },
    );
  return phrase(
    "Earlier runs ({count}) passed pk {place} at {low} to {high} km/h, with a median of {median}; this one at about {own} km/h.",
    "Las circulaciones anteriores ({count}) pasaron por el PK {place} a entre {low} y {high} km/h, con mediana de {median}; esta, a unos {own} km/h.",
    { count: speeds.length, place, low, median, high, own },
  );
}

function sharing({ run, shared_block }: NearbyTrain): Sentence[] {
  if (!shared_block) return [];
  const values = { train: run.train ?? run.vehicle ?? run.id, ...shared_block };
  return [
    phrase(
      "Train {train} was in block {id} with this one, for {seconds} s by their clocks.",
      "El tren {train} coincidió con este en el cantón {id}, durante {seconds} s según sus relojes.",
      values,
    ),
  ];
}

function company({ nearby }: Found, unplaced: number, km: number): Sentence[] {
  const near = nearby.filter(({ closest }) => closest.distance_km !== null && closest.distance_km <= km).length;
  const within = phrase(
    "Other stored trains within {km} km: {near}.",
    "Otros trenes guardados a menos de {km} km: {near}.",
    { km, near },
  );
  const unknown = phrase(
    "Other trains on the line, at a distance that is not known: {unplaced}.",
    "Otros trenes en la línea, a distancia desconocida: {unplaced}.",
    { unplaced },
  );
  return [...(near > 0 || nearby.length + unplaced === 0 ? [within] : []), ...(unplaced > 0 ? [unknown] : [])];
}

export function summaryOf(found: Found, unplaced: number, km: number): Sentence[] {
  const violations = found.findings.filter(stands).map(({ sentence }) => sentence);
  const more = phrase("Further violations in this time: {count}.", "Otras infracciones en este periodo: {count}.", {
    count: grouped(violations.length - MOST_OF_A_KIND),
  });
  return [
    ...found.approaches.flatMap(({ late, text }) => (late ? text : [])).slice(0, MOST_OF_A_KIND),
    ...violations.slice(0, MOST_OF_A_KIND),
    ...(violations.length > MOST_OF_A_KIND ? [more] : []),
    ...found.nearby.flatMap(sharing).slice(0, MOST_OF_A_KIND),
    comparison(found),
    ...company(found, unplaced, km),
  ];
}
