/** What the pages call the model's codes. */
import type { Sentence } from "../../../model/finding.ts";
import type { Meta } from "../../api.ts";
import { say, t } from "./language.ts";

const NAMES = {
  compliant: { en: "Compliant", es: "Conforme" },
  violations: { en: "Violations", es: "Infracciones" },
  incomplete: { en: "Incomplete", es: "Incompleta" },
  violation: { en: "Violation", es: "Infracción" },
  advisory: { en: "Advisory", es: "Aviso" },
  low: { en: "Low", es: "Leve" },
  medium: { en: "Medium", es: "Media" },
  high: { en: "High", es: "Alta" },
  critical: { en: "Critical", es: "Crítica" },
  unreviewed: { en: "Unreviewed", es: "Sin revisar" },
  confirmed: { en: "Confirmed", es: "Confirmada" },
  dismissed: { en: "Dismissed", es: "Descartada" },
  justified: { en: "Justified", es: "Justificada" },
  driver: { en: "Driver", es: "Maquinista" },
  equipment: { en: "Equipment", es: "Equipo" },
  operator: { en: "Operator", es: "Operador" },
  infrastructure: { en: "Infrastructure", es: "Infraestructura" },
  viewer: { en: "viewer", es: "consulta" },
  reviewer: { en: "reviewer", es: "revisión" },
  admin: { en: "admin", es: "administración" },
  rule: { en: "Rule", es: "Regla" },
  line: { en: "Line", es: "Línea" },
  train: { en: "Train", es: "Tren" },
  vehicle: { en: "Vehicle", es: "Vehículo" },
  run: { en: "Run", es: "Circulación" },
  runs: { en: "Runs", es: "Circulaciones" },
  findings: { en: "Findings", es: "Hallazgos" },
  severity: { en: "Severity", es: "Gravedad" },
  status: { en: "Status", es: "Estado" },
  verdict: { en: "Verdict", es: "Resultado" },
  time: { en: "Time", es: "Hora" },
  start: { en: "Start", es: "Inicio" },
  from: { en: "From", es: "Desde" },
  to: { en: "To", es: "Hasta" },
  speed: { en: "Speed", es: "Velocidad" },
  limit: { en: "Limit", es: "Límite" },
  observed: { en: "Observed", es: "Observado" },
  track: { en: "Track", es: "Vía" },
  increasing: { en: "Rising PK", es: "PK creciente" },
  decreasing: { en: "Falling PK", es: "PK decreciente" },
} satisfies Record<string, Sentence>;

export type Named = keyof typeof NAMES;
export const nameOf = (code: Named): string => say(NAMES[code]);

/** What a page must know to name rules and lines, and to tell the time on each. */
export type Known = Pick<Meta, "rules" | "lines" | "time_zone">;

export function ruleTitle({ rules }: Pick<Known, "rules">, id: string): string {
  const rule = rules.find((one) => one.id === id);
  return rule ? say(rule.title) : id;
}

export function lineTitle({ lines }: Known, id: string | null): string {
  const name = lines.find((line) => line.id === id)?.name;
  return name ? `${id} ${name}` : (id ?? notRecorded());
}

export const zoneOf = (known: Known, line?: string | null): string =>
  known.lines.find(({ id }) => id === line)?.time_zone ?? known.time_zone;

export const notRecorded = (): string => t("Not recorded", "Sin registrar");

export function runTitle({ train, vehicle }: { train: string | null; vehicle: string | null }): string {
  return train ? `${nameOf("train")} ${train}` : vehicle ? `${nameOf("vehicle")} ${vehicle}` : nameOf("run");
}
