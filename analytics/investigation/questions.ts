/** The ready questions: what each asks for and what it gives. */

import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { day, label } from "../../model/fields.ts";
import { DECISIONS_PLURAL, TERMS } from "../../model/glossary/terms.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { validate } from "../../model/validate.ts";
import { CLEAR, type Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { driverHistory, emergencyBrakes, type Given, throughLtv, whoPassed } from "./answers.ts";
import { typedNumber, typedPk } from "./incident.ts";
import type { Found } from "./scan.ts";
import type { Answer, QuestionSummary } from "./shapes.ts";

const field = <T extends string>(type: T, label: Sentence) => ({ type, label });

const PARAMETERS = {
  line: field("text", TERMS.line),
  pk: field("pk", phrase("pk", "PK")),
  above: field("number", phrase("Above (km/h)", "A más de (km/h)")),
  signal: field("text", phrase("Signal", "Señal")),
  metres: field("number", phrase("Within (m; 1000 if left out)", "A menos de (m; 1000 si se omite)")),
  driver: field("text", TERMS.driver),
  ltv: field("text", phrase("LTV", "LTV")),
  from: field("day", TERMS.from),
  to: field("day", TERMS.to),
};
const SCHEMAS = { text: label, pk: typedPk, number: typedNumber(0, 100_000), day };

const COLUMNS = {
  time: field("time", TERMS.time),
  train: field("text", TERMS.train),
  vehicle: field("text", TERMS.vehicle),
  driver: PARAMETERS.driver,
  line: PARAMETERS.line,
  pk: PARAMETERS.pk,
  track: field("text", TERMS.track),
  speed: field("number", phrase("km/h", "km/h")),
  limit: field("number", TERMS.limit),
  max_speed: field("number", phrase("Highest inside", "Máxima dentro")),
  distance_m: field("number", phrase("To the signal (m)", "A la señal (m)")),
  origin: field("text", phrase("Demanded by", "Origen")),
  distance_km: field("number", phrase("km", "km")),
  verdict: field("text", TERMS.verdict),
  violations: field("number", TERMS.violations),
  confirmed: field("number", DECISIONS_PLURAL.confirmed),
  unreviewed: field("number", DECISIONS_PLURAL.unreviewed),
  cleared: field("number", phrase("Dismissed or justified", "Descartadas o justificadas")),
  rules: field("text", phrase("Rules", "Reglas")),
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
    title: phrase("Who passed a pk above some speed", "Quién pasó por un PK a más de cierta velocidad"),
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
    throw new InputError(
      phrase("There is no question {id}", "No existe la pregunta «{id}»", { id }),
      phrase("Ask one of: {ids}.", "Elija una de la lista.", { ids: ALL.map((it) => it.id).join(", ") }),
    );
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
