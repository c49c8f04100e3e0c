/** What pages, charts, reports, dossiers and the command line call the model's codes. */

import type { Finding, Party, Severity, Verdict } from "../finding.ts";
import type { Sentence } from "../phrase.ts";
import { asSentence, inBoth, phrase } from "../phrase.ts";

/** In Spanish they agree with "circulación". */
const VERDICTS = {
  compliant: phrase("Compliant", "Conforme"),
  violations: phrase("Violations", "Infracciones"),
  incomplete: phrase("Incomplete", "Incompleta"),
} satisfies Record<Verdict, Sentence>;

const KINDS = {
  violation: phrase("Violation", "Infracción"),
  advisory: phrase("Advisory", "Aviso"),
} satisfies Record<Finding["kind"], Sentence>;

const SEVERITIES = {
  low: phrase("Low", "Leve"),
  medium: phrase("Medium", "Media"),
  high: phrase("High", "Alta"),
  critical: phrase("Critical", "Crítica"),
} satisfies Record<Severity, Sentence>;

const PARTIES = {
  driver: phrase("Driver", "Maquinista"),
  equipment: phrase("Equipment", "Equipo"),
  operator: phrase("Operator", "Operador"),
  infrastructure: phrase("Infrastructure", "Infraestructura"),
  undetermined: phrase("Undetermined", "Sin determinar"),
} satisfies Record<Party, Sentence>;

/** In Spanish they agree with "infracción". */
const DECISIONS = {
  unreviewed: phrase("Unreviewed", "Sin revisar"),
  confirmed: phrase("Confirmed", "Confirmada"),
  dismissed: phrase("Dismissed", "Descartada"),
  justified: phrase("Justified", "Justificada"),
};

/** For a count of violations, as at the head of a column. */
export const DECISIONS_PLURAL: Record<keyof typeof DECISIONS, Sentence> = {
  unreviewed: DECISIONS.unreviewed,
  confirmed: phrase("Confirmed", "Confirmadas"),
  dismissed: phrase("Dismissed", "Descartadas"),
  justified: phrase("Justified", "Justificadas"),
};

const ROLES = {
  viewer: phrase("Viewer", "Consulta"),
  reviewer: phrase("Reviewer", "Revisión"),
  admin: phrase("Admin", "Administración"),
};

const NOUNS = {
  action: phrase("Corrective action", "Medida correctora"),
  actions: phrase("Corrective actions", "Medidas correctoras"),
  advisories: phrase("Advisories", "Avisos"),
  article: phrase("Article", "Artículo"),
  cause: phrase("Cause", "Causa"),
  closure: phrase("What was done", "Qué se hizo"),
  code: phrase("Code", "Código"),
  custody: phrase("Chain of custody", "Cadena de custodia"),
  decreasing: phrase("Falling PK", "PK decreciente"),
  direction: phrase("Direction", "Sentido"),
  driver_account: phrase("Driver's account", "Versión del maquinista"),
  drivers: phrase("Drivers", "Maquinistas"),
  due: phrase("Due", "Plazo"),
  end: phrase("End", "Fin"),
  finding: phrase("Finding", "Hallazgo"),
  findings: phrase("Findings", "Hallazgos"),
  from: phrase("From", "Desde"),
  hot_spots: phrase("Hot spots", "Puntos negros"),
  increasing: phrase("Rising PK", "PK creciente"),
  limit: phrase("Limit", "Límite"),
  line: phrase("Line", "Línea"),
  lines: phrase("Lines", "Líneas"),
  not_assessed: phrase("Not assessed", "Sin evaluar"),
  not_recorded: phrase("Not recorded", "Sin registrar"),
  observed: phrase("Observed", "Observado"),
  owner: phrase("Owner", "Responsable"),
  period: phrase("Period", "Periodo"),
  reason: phrase("Reason", "Motivo"),
  responsible: phrase("Answers for it", "Responde"),
  review: phrase("Review", "Revisión"),
  reviewed_by: phrase("Reviewer", "Revisor"),
  reviews: phrase("Reviews", "Revisiones"),
  rule: phrase("Rule", "Regla"),
  rulebook: phrase("Rulebook", "Reglamento"),
  run: phrase("Run", "Circulación"),
  runs: phrase("Runs", "Circulaciones"),
  severity: phrase("Severity", "Gravedad"),
  simulated: phrase("Simulated data", "Datos simulados"),
  speed: phrase("Speed", "Velocidad"),
  speed_only: phrase("Speed only", "Solo velocidad"),
  start: phrase("Start", "Inicio"),
  status: phrase("Status", "Estado"),
  summary: phrase("Summary", "Resumen"),
  time: phrase("Time", "Hora"),
  to: phrase("To", "Hasta"),
  to_do: phrase("What is to be done", "Qué se va a hacer"),
  track: phrase("Track", "Vía"),
  train: phrase("Train", "Tren"),
  train_km: phrase("Train-km", "Tren-km"),
  vehicle: phrase("Vehicle", "Vehículo"),
  vehicles: phrase("Vehicles", "Vehículos"),
  verdict: phrase("Verdict", "Resultado"),
  what_happened: phrase("What happened", "Qué ocurrió"),
};

/** Each starts with a capital, as a label does. */
export const TERMS = { ...VERDICTS, ...KINDS, ...SEVERITIES, ...PARTIES, ...DECISIONS, ...ROLES, ...NOUNS };
export type Term = keyof typeof TERMS;

/** A term for the middle of a sentence. An initialism such as LTV keeps its capitals. */
export const inLowerCase = (term: Sentence): Sentence =>
  inBoth((language) => term[language].replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase()));

/** What sets a speed limit. */
const CAUSES: Record<string, Sentence> = {
  line: NOUNS.line,
  ltv: phrase("LTV", "LTV"),
  train: NOUNS.train,
  cab: phrase("Cab", "Cabina"),
  regime: phrase("Regime", "Régimen"),
  shunting: phrase("Shunting", "Maniobras"),
  traction: phrase("Traction", "Tracción"),
  braking: phrase("Braking", "Frenado"),
  "track-condition": phrase("Track condition", "Estado de la vía"),
  switches: phrase("Switches", "Agujas"),
  signal: phrase("Signal", "Señal"),
  order: phrase("Order", "Telefonema"),
};

/** An operator's own cause keeps its id. */
export const causeTerm = (cause: string): Sentence =>
  Object.hasOwn(CAUSES, cause) ? CAUSES[cause] : asSentence(cause);
