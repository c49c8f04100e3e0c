import type { Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { CHAINED_TABLES } from "../../store/chained-tables.ts";

const KINDS: Record<string, Sentence> = {
  log: phrase("Custody log entry", "Entrada del registro de custodia"),
  head: phrase("Head hash", "Huella de cabeza"),
  original: phrase("Original", "Original"),
  samples: phrase("Samples of run", "Muestras de la circulación"),
  "sample-file": phrase("File of samples", "Fichero de muestras"),
  "stream-file": phrase("File of the stream", "Fichero del flujo"),
  database: phrase("Database", "Base de datos"),
  document: phrase("Document", "Documento"),
  reference: phrase("Reference record", "Datos de referencia"),
  reading: phrase("Reading", "Lectura"),
  run: phrase("Run", "Circulación"),
  judgement: phrase("Judgement, with its findings,", "Evaluación, con sus hallazgos,"),
  finding: phrase("Finding", "Hallazgo"),
  review: phrase("Review", "Revisión"),
  report: phrase("Issued report", "Informe emitido"),
  hold: phrase("Legal hold", "Retención legal"),
  "hold-release": phrase("Release of legal hold", "Levantamiento de la retención legal"),
  retention: phrase("Retention setting", "Plazo de conservación"),
  view: phrase("View", "Vista"),
  ...Object.fromEntries(CHAINED_TABLES.map(({ kind, name }) => [kind, name])),
};

const FAULTS = {
  altered: phrase("altered", "se ha alterado"),
  removed: phrase("removed", "se ha eliminado"),
  added: phrase("added with no entry in the log", "se ha añadido sin constar en el registro"),
  state: phrase("its state is not what the log says", "su estado no es el que dice el registro"),
  lost: phrase("lost with a damaged journal of the database", "se perdió con un diario dañado de la base de datos"),
  unreadable: phrase("cannot be read", "no se puede leer"),
  unknown: phrase(
    "not in the log, which was cut short or rewritten",
    "no está en el registro, que se ha recortado o reescrito",
  ),
} satisfies Record<string, Sentence>;

export type EvidenceKind = string;
export type Fault = keyof typeof FAULTS;

export interface Problem {
  kind: EvidenceKind;
  subject: string;
  fault: Fault;
  text: Sentence;
}

export type Report = (kind: EvidenceKind, subject: string, fault: Fault) => void;

export function problemOf(kind: EvidenceKind, subject: string, fault: Fault): Problem {
  const values = { what: KINDS[kind], subject, how: FAULTS[fault] };
  const text = phrase("{what} {subject}: {how}", "{what} {subject}: {how}", values);
  return { kind, subject, fault, text };
}
