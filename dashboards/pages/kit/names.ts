/** What the pages call the model's codes. */

import type { Sentence } from "../../../model/phrase.ts";
import { phrase } from "../../../model/phrase.ts";
import type { Meta } from "../../api.ts";
import { say, t } from "./language.ts";

const NAMES = {
  compliant: phrase("Compliant", "Conforme"),
  violations: phrase("Violations", "Infracciones"),
  incomplete: phrase("Incomplete", "Incompleta"),
  violation: phrase("Violation", "Infracción"),
  advisory: phrase("Advisory", "Aviso"),
  low: phrase("Low", "Leve"),
  medium: phrase("Medium", "Media"),
  high: phrase("High", "Alta"),
  critical: phrase("Critical", "Crítica"),
  unreviewed: phrase("Unreviewed", "Sin revisar"),
  confirmed: phrase("Confirmed", "Confirmada"),
  dismissed: phrase("Dismissed", "Descartada"),
  justified: phrase("Justified", "Justificada"),
  driver: phrase("Driver", "Maquinista"),
  equipment: phrase("Equipment", "Equipo"),
  operator: phrase("Operator", "Operador"),
  infrastructure: phrase("Infrastructure", "Infraestructura"),
  undetermined: phrase("Undetermined", "Sin determinar"),
  viewer: phrase("viewer", "consulta"),
  reviewer: phrase("reviewer", "revisión"),
  admin: phrase("admin", "administración"),
  rule: phrase("Rule", "Regla"),
  line: phrase("Line", "Línea"),
  train: phrase("Train", "Tren"),
  vehicle: phrase("Vehicle", "Vehículo"),
  run: phrase("Run", "Circulación"),
  runs: phrase("Runs", "Circulaciones"),
  findings: phrase("Findings", "Hallazgos"),
  severity: phrase("Severity", "Gravedad"),
  status: phrase("Status", "Estado"),
  verdict: phrase("Verdict", "Resultado"),
  time: phrase("Time", "Hora"),
  start: phrase("Start", "Inicio"),
  from: phrase("From", "Desde"),
  to: phrase("To", "Hasta"),
  speed: phrase("Speed", "Velocidad"),
  limit: phrase("Limit", "Límite"),
  observed: phrase("Observed", "Observado"),
  track: phrase("Track", "Vía"),
  increasing: phrase("Rising PK", "PK creciente"),
  decreasing: phrase("Falling PK", "PK decreciente"),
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
