/** The ready questions: what each asks for and what it gives. */

import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { day, label } from "../../model/fields.ts";
import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { validate } from "../../model/validate.ts";
import { CLEAR, type Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { driverHistory, emergencyBrakes, type Given, throughLtv, whoPassed } from "./answers.ts";
import type { Found } from "./scan.ts";
import type { Answer, QuestionSummary } from "./shapes.ts";
import { typedNumber, typedPk } from "./subject.ts";

const field = <T extends string>(type: T, es: string, en: string) => ({ type, label: { es, en } });

const PARAMETERS = {
  line: field("text", "Línea", "Line"),
  pk: field("pk", "pk", "pk"),
  above: field("number", "A más de (km/h)", "Above (km/h)"),
  signal: field("text", "Señal", "Signal"),
  metres: field("number", "A menos de (m; 1000 si se omite)", "Within (m; 1000 if left out)"),
  driver: field("text", "Maquinista", "Driver"),
  ltv: field("text", "LTV", "LTV"),
  from: field("day", "Desde", "From"),
  to: field("day", "Hasta", "To"),
};
const SCHEMAS = { text: label, pk: typedPk, number: typedNumber(0, 100_000), day };

const COLUMNS = {
  time: field("time", "Hora", "Time"),
  train: field("text", "Tren", "Train"),
  vehicle: field("text", "Vehículo", "Vehicle"),
  driver: PARAMETERS.driver,
  line: PARAMETERS.line,
  pk: PARAMETERS.pk,
  track: field("text", "Vía", "Track"),
  speed: field("number", "km/h", "km/h"),
  limit: field("number", "Límite", "Limit"),
  max_speed: field("number", "Máxima dentro", "Highest inside"),
  distance_m: field("number", "A la señal (m)", "To the signal (m)"),
  origin: field("text", "Origen", "Demanded by"),
  distance_km: field("number", "km", "km"),
  verdict: field("text", "Veredicto", "Verdict"),
  violations: field("number", "Infracciones", "Violations"),
  confirmed: field("number", "Confirmadas", "Confirmed"),
  unreviewed: field("number", "Sin revisar", "Unreviewed"),
  cleared: field("number", "Descartadas o justificadas", "Dismissed or justified"),
  rules: field("text", "Reglas", "Rules"),
};

interface Question {
  id: string;
  title: Sentence;
  needs: keyof typeof PARAMETERS;
  takes: (keyof typeof PARAMETERS)[];
  columns: (keyof typeof COLUMNS)[];
  answer(store: Store, given: Given, lens: Lens): Promise<Found>;
}

const WHO = ["time", "train", "vehicle", "driver"] as const;
const ALL: Question[] = [
  {
    id: "passed",
    title: phrase("Who passed a pk above some speed", "Quién pasó por un pk a más de cierta velocidad"),
    needs: "pk",
    takes: ["line", "above"],
    columns: [...WHO, "track", "speed"],
    answer: whoPassed,
  },
  {
    id: "emergency-brakes",
    title: phrase("Emergency brakes near a signal", "Frenados de urgencia cerca de una señal"),
    needs: "signal",
    takes: ["line", "metres"],
    columns: [...WHO, "pk", "speed", "distance_m", "origin"],
    answer: emergencyBrakes,
  },
  {
    id: "driver",
    title: phrase("One driver's history", "Historial de un maquinista"),
    needs: "driver",
    takes: [],
    columns: [
      "time",
      "train",
      "vehicle",
      "line",
      "distance_km",
      "verdict",
      "confirmed",
      "unreviewed",
      "cleared",
      "rules",
    ],
    answer: driverHistory,
  },
  {
    id: "ltv",
    title: phrase("Every run through an LTV", "Todas las circulaciones por una LTV"),
    needs: "ltv",
    takes: ["line"],
    columns: [...WHO, "track", "limit", "max_speed", "violations"],
    answer: throughLtv,
  },
];

export const QUESTIONS: QuestionSummary[] = ALL.map(({ id, title, needs, takes }) => ({
  id,
  title,
  parameters: [needs, ...takes, "from" as const, "to" as const].map((name) => ({
    name,
    ...PARAMETERS[name],
    required: name === needs,
  })),
}));

/** Parameters may be text, as typed. Whoever sees pseudonyms also asks by pseudonym. */
export async function ask(store: Store, id: string, parameters: object, lens: Lens = CLEAR): Promise<Answer> {
  const place = ALL.findIndex((question) => question.id === id);
  if (place < 0)
    throw new InputError(`There is no question ${id}`, `Ask one of: ${ALL.map((it) => it.id).join(", ")}.`);
  const shape = QUESTIONS[place].parameters.map(({ name, type, required }) => [
    name,
    required ? SCHEMAS[type] : SCHEMAS[type].optional(),
  ]);
  const given = validate(z.strictObject(Object.fromEntries(shape)), parameters, `question ${id}`) as unknown as Given;
  const { rows, ...found } = await ALL[place].answer(store, given, lens);
  return {
    ...found,
    columns: ALL[place].columns.map((name) => ({ name, ...COLUMNS[name] })),
    rows: rows.map((row) => (typeof row.driver === "string" ? { ...row, driver: lens.driver(row.driver) } : row)),
  };
}
