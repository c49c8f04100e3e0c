import { DECISIONS_PLURAL, TERMS } from "../../model/glossary/terms.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";

/** RD 929/2020, annex III. The first two are Common Safety Indicators. */
export const CODES = new Map<string, { title: Sentence; indicator?: true }>([
  [
    "2.1.4",
    {
      title: phrase(
        "Signal passed at danger, beyond the danger point",
        "Rebase de señal, más allá del punto de peligro",
      ),
      indicator: true,
    },
  ],
  [
    "2.1.5",
    {
      title: phrase(
        "Signal passed at danger, short of the danger point",
        "Rebase de señal, sin llegar al punto de peligro",
      ),
      indicator: true,
    },
  ],
  ["2.2.1.1", { title: phrase("Excess speed", "Exceso de velocidad") }],
  ["2.2.1.2", { title: phrase("Unauthorised movement", "Marcha no autorizada") }],
  ["2.2.1.3", { title: phrase("Block rules", "Normas de bloqueo") }],
  ["2.2.1.4", { title: phrase("Other safety rules", "Otras normas de seguridad") }],
  ["2.2.2", { title: phrase("Runaway", "Escape de material") }],
]);

export const NOTICES = {
  purpose: phrase(
    "This report feeds the annual safety report (RD 929/2020, art. 14). It is not an official form. It holds only what recorders can prove, and drivers appear as pseudonyms.",
    "Este informe aporta datos al informe anual de seguridad (RD 929/2020, art. 14). No es un formulario oficial. Solo recoge lo que los registradores pueden probar, y los maquinistas figuran con seudónimo.",
  ),
  expired: phrase(
    "Caution: retention has already removed runs of this period, so its figures are incomplete.",
    "Atención: el plazo de conservación ya ha eliminado circulaciones de este periodo, y sus cifras están incompletas.",
  ),
  previousExpired: phrase(
    "Retention has already removed runs of the previous period.",
    "El plazo de conservación ya ha eliminado circulaciones del periodo anterior.",
  ),
  overlapping: (runs: number): Sentence =>
    phrase(
      "Caution: some runs ({runs}) share their time with another of the same train, and are not known to be coupled to it. Each counts its own kilometres and violations.",
      "Atención: algunas circulaciones ({runs}) coinciden en el tiempo con otra del mismo tren, y no consta que fueran acopladas a ella. Cada una cuenta sus kilómetros y sus infracciones.",
      { runs },
    ),
};

/** The titles of the report's tables and columns, under the ids that the CSV gives them. */
export const TITLES = {
  ...TERMS,
  ...DECISIONS_PLURAL,
  title: phrase("Operating safety report", "Informe de seguridad en la circulación"),
  about: phrase("Report", "Informe"),
  change: phrase("What changed", "Qué ha cambiado"),
  totals: phrase("Traffic and violations", "Tráfico e infracciones"),
  codes: phrase("Violations by code", "Infracciones por código"),
  trend: phrase("Trend", "Tendencia"),
  lines: phrase("By line", "Por línea"),
  rules: phrase("By rule", "Por regla"),
  parties: phrase("By who answers for it", "Según quién responde"),
  limits_missing: phrase("Missing limits", "Límites que faltan"),
  standing_out: phrase("What stands out", "Qué destaca"),
  open_actions: phrase("Open corrective actions", "Medidas correctoras abiertas"),
  serious_cases: phrase("Serious cases", "Casos graves"),
  serious_cases_left_out: phrase("Serious cases beyond the list", "Casos graves que no caben en la lista"),
  none: phrase("None in this period.", "Ninguno en este periodo."),
  undertaking: phrase("Railway undertaking", "Empresa ferroviaria"),
  timezone: phrase("Time zone", "Zona horaria"),
  revision: phrase("Revision", "Revisión"),
  made_at: phrase("Made", "Generado"),
  custody_head: TERMS.custody,
  runs_assessed: phrase("Runs assessed", "Circulaciones evaluadas"),
  share_of_runs_assessed: phrase("Share of runs assessed", "Proporción de circulaciones evaluadas"),
  share_assessed: phrase("Distance assessed", "Distancia evaluada"),
  speed_only_runs: phrase("Runs checked for speed only", "Circulaciones comprobadas solo en velocidad"),
  assessed_km: phrase("Train-km assessed", "Tren-km evaluados"),
  runs_not_assessed: phrase("Runs that lacked some data", "Circulaciones a las que faltó algún dato"),
  runs_unchecked: phrase("Runs not assessed", "Circulaciones sin evaluar"),
  runs_with_violations: phrase("Runs with violations", "Circulaciones con infracción"),
  expected: phrase("Expected", "Esperadas"),
  passages: phrase("Passages", "Pasos"),
  now: phrase("This period", "Este periodo"),
  before: phrase("Period before", "Periodo anterior"),
  rate_now: phrase("Per 1,000 train-km now", "Por 1.000 tren-km ahora"),
  rate_before: phrase("Per 1,000 train-km before", "Por 1.000 tren-km antes"),
  outcome: phrase("Change", "Cambio"),
  total: phrase("All", "Todas"),
  overdue: phrase("Overdue", "Vencida"),
  name: phrase("Name", "Nombre"),
  value: phrase("Value", "Valor"),
  place: phrase("Stretch", "Tramo"),
  near: phrase("Near", "Cerca de"),
  id: TERMS.finding,
  start: phrase("Date and time", "Fecha y hora"),
  pk: phrase("PK", "PK"),
  sentence: TERMS.what_happened,
};

export type Title = keyof typeof TITLES;

export const perMillion = (what: Sentence): Sentence =>
  phrase("{what} per million train-km", "{what} por millón de tren-km", { what });
