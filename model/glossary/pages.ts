/** What the pages call things that are stored or sent in English. */
import { inBoth, phrase, type Sentence } from "../phrase.ts";
import { TERMS } from "./terms.ts";

const FIELDS: Record<string, Sentence> = {
  ...TERMS,
  axles: phrase("Axles", "Ejes"),
  brake_percentage: phrase("Brake percentage", "Porcentaje de frenado"),
  closed_on: phrase("Closing date", "Fecha de cierre"),
  closure: phrase("Closure", "Cierre"),
  condition: phrase("Condition", "Condición"),
  date: phrase("Day", "Día"),
  days: phrase("Days", "Días"),
  decision: phrase("Decision", "Decisión"),
  description: phrase("Description", "Descripción"),
  due: phrase("Due date", "Plazo"),
  formats: phrase("Formats", "Formatos"),
  id: phrase("Id", "Identificador"),
  km: phrase("Kilometres", "Kilómetros"),
  length: phrase("Length", "Longitud"),
  minutes: phrase("Minutes", "Minutos"),
  name: phrase("Name", "Nombre"),
  note: phrase("Note", "Nota"),
  number: TERMS.train,
  owner: phrase("Owner", "Responsable"),
  pk: phrase("PK", "PK"),
  pk_from: phrase("From PK", "Desde el PK"),
  pk_to: phrase("To PK", "Hasta el PK"),
  text: phrase("Text", "Texto"),
  timezone: phrase("Time zone", "Zona horaria"),
  title: phrase("Title", "Título"),
  type: phrase("Type", "Tipo"),
  valid_from: phrase("Valid from", "Inicio de la vigencia"),
  valid_to: phrase("Valid until", "Fin de la vigencia"),
};

export const fieldLabel = (field: string): Sentence | undefined =>
  Object.hasOwn(FIELDS, field) ? FIELDS[field] : undefined;

/** The generic rulebook follows no regulation, so its findings give in English, as their article, what set the limit. */
const SOURCES = [
  phrase("Speed limits", "Límites de velocidad"),
  phrase("Line speed table", "Cuadro de velocidades"),
  phrase("Temporary speed restriction", "Limitación temporal de velocidad"),
  phrase("Train document", "Documento del tren"),
  phrase("Cab signalling", "Señalización en cabina"),
  phrase("Notified order", "Telefonema"),
];

/** The articles of the other rulebooks are citations, with at most these words in English. */
const CITED: Record<string, Sentence> = {
  annex: phrase("annex", "anexo"),
  table: phrase("table", "tabla"),
  tables: phrase("tables", "tablas"),
};

export function articleTerm(article: string): Sentence {
  const cited = inBoth((language) =>
    article.replace(/\b(annex|tables?)(?= [\dIVX])/g, (word) => CITED[word][language]),
  );
  return SOURCES.find(({ en }) => en === article) ?? cited;
}
