import type { Sentence } from "../../model/finding.ts";

const KINDS = {
  log: { es: "Entrada del registro de custodia", en: "Custody log entry" },
  head: { es: "Huella de cabeza", en: "Head hash" },
  original: { es: "Original", en: "Original" },
  samples: { es: "Muestras de la circulación", en: "Samples of run" },
  document: { es: "Documento", en: "Document" },
  reference: { es: "Datos de referencia", en: "Reference record" },
  reading: { es: "Lectura", en: "Reading" },
  run: { es: "Circulación", en: "Run" },
  judgement: { es: "Evaluación, con sus hallazgos,", en: "Judgement, with its findings," },
  finding: { es: "Hallazgo", en: "Finding" },
  review: { es: "Revisión", en: "Review" },
  report: { es: "Informe emitido", en: "Issued report" },
  hold: { es: "Retención legal", en: "Legal hold" },
  "hold-release": { es: "Levantamiento de la retención legal", en: "Release of legal hold" },
  retention: { es: "Plazo de conservación", en: "Retention setting" },
  view: { es: "Vista", en: "View" },
} satisfies Record<string, Sentence>;

const FAULTS = {
  altered: { es: "se ha alterado", en: "altered" },
  removed: { es: "se ha eliminado", en: "removed" },
  added: { es: "se ha añadido sin constar en el registro", en: "added with no entry in the log" },
  state: { es: "su estado no es el que dice el registro", en: "its state is not what the log says" },
  unreadable: { es: "no se puede leer", en: "cannot be read" },
  unknown: {
    es: "no está en el registro, que se ha recortado o reescrito",
    en: "not in the log, which was cut short or rewritten",
  },
} satisfies Record<string, Sentence>;

export type EvidenceKind = keyof typeof KINDS;
export type Fault = keyof typeof FAULTS;

export interface Problem {
  kind: EvidenceKind;
  subject: string;
  fault: Fault;
  text: Sentence;
}

export type Report = (kind: EvidenceKind, subject: string, fault: Fault) => void;

export function problemOf(kind: EvidenceKind, subject: string, fault: Fault): Problem {
  const [what, how] = [KINDS[kind], FAULTS[fault]];
  const text = { es: `${what.es} ${subject}: ${how.es}`, en: `${what.en} ${subject}: ${how.en}` };
  return { kind, subject, fault, text };
}
