/** Gives the trains of a timetable to a placed day that names none. */
import { believedSpeed } from "../../model/motion.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import { firstText } from "../draft/columns.ts";
import { type Draft, iso } from "../draft/draft.ts";
import type { Cut } from "../network/cuts.ts";
import { haltsOf } from "../network/halts.ts";
import { type Working, workingsOf } from "../network/trains.ts";
import { measureTravel } from "./odometer.ts";
import type { Surroundings } from "./placing.ts";

const NO_TRAIN = phrase(
  "No train of the timetable fits this run. If one should, check the timetable's dates, and that its stops have the names or codes of the line's stations.",
  "Ningún tren del horario se ajusta a esta circulación. Si debería haberlo, revise las fechas del horario, y que sus paradas tengan los nombres o códigos de las estaciones de la línea.",
);

function note(draft: Draft, { trip, first, last, made, lateMs, others }: Working): void {
  const { train, calls } = trip.service;
  const message =
    others.length > 0
      ? phrase(
          "Several trains of the timetable fit this part of the day, so it was given none of their numbers: {trains}.",
          "A esta parte de la jornada se ajustan varios trenes del horario, así que no se le dio ninguno de sus números: {trains}.",
          { trains: [train, ...others].join(", ") },
        )
      : phrase(
          "The timetable makes this train {train}. It was seen at {made} of its {booked} booked stops, and left the first of them with a delay of {minutes} min.",
          "Según el horario, este es el tren {train}. Consta en {made} de sus {booked} paradas previstas, y salió de la primera de ellas con {minutes} min de retraso.",
          { train, made, booked: calls.length, minutes: Math.round(lateMs / MINUTE_MS) || 0 },
        );
  // One for each train, however many a day has.
  const [start, end] = [first.last, last.first].map((row) => iso(draft.samples.time[row]));
  draft.adopt([{ ...noteOf("timetable", message), start, end }]);
}

/** Writes the `train` channel, and gives the rows at which each train starts and ends. */
export function nameTrains(draft: Draft, { timetables = [], lineOf }: Surroundings): Cut[] {
  const { samples } = draft;
  if (timetables.length === 0 || !samples.pk || firstText(samples.train) !== null) return [];
  const halts = haltsOf({ ...measureTravel(draft), time: samples.time, speed: believedSpeed(samples) });
  const workings = workingsOf(samples, halts, timetables, lineOf);
  if (workings.length === 0 && halts.length > 1) draft.note("timetable", NO_TRAIN);
  const train = { codes: new Uint32Array(samples.length), values: [""] };
  const rows = new Set<number>();
  for (const working of workings) {
    const { first, last, trip, others } = working;
    const from = first.first === 0 ? 0 : first.row + 1;
    const to = last.last === samples.length - 1 ? samples.length : last.row + 1;
    const number = trip.service.train;
    if (others.length === 0 && !train.values.includes(number)) train.values.push(number);
    if (others.length === 0) train.codes.fill(train.values.indexOf(number), from, to);
    rows.add(from).add(to);
    note(draft, working);
  }
  if (train.values.length > 1) samples.train = train;
  return [...rows].filter((row) => row > 0 && row < samples.length).map((row) => ({ row }));
}
