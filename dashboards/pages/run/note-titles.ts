import type { Sentence } from "../../../model/finding.ts";
import { say } from "../kit/language.ts";

const TITLES: Record<string, Sentence> = {
  "balise-numbering": { en: "Balise numbering", es: "Numeración de balizas" },
  "clock-frozen": { en: "Frozen clock", es: "Reloj detenido" },
  "clock-jump": { en: "Clock jump", es: "Salto del reloj" },
  "clock-offset": { en: "Clock offset", es: "Desfase del reloj" },
  "damaged-header": { en: "Damaged header", es: "Cabecera dañada" },
  "derived-speed": { en: "Derived speed", es: "Velocidad calculada" },
  "distance-per-row": { en: "Distance given row by row", es: "Distancia indicada fila a fila" },
  gap: { en: "Gap", es: "Tramo sin registro" },
  "line-assumed": { en: "Line assumed", es: "Línea supuesta" },
  "line-unknown": { en: "Unknown line", es: "Línea desconocida" },
  located: { en: "Derived position", es: "Posición calculada" },
  "logs-disagree": { en: "The logs disagree", es: "Los registros discrepan" },
  "lost-records": { en: "Lost records", es: "Registros perdidos" },
  midnight: { en: "Past midnight", es: "Paso de medianoche" },
  "no-ltvs": { en: "No LTVs given", es: "No se aportaron LTV" },
  "no-train-length": { en: "Unknown train length", es: "Longitud del tren desconocida" },
  "not-located": { en: "Unknown position", es: "Posición desconocida" },
  "not-merged": { en: "Logs not merged", es: "Registros sin combinar" },
  "odometer-reset": { en: "Odometer reset", es: "Reinicio del odómetro" },
  "off-line": { en: "Away from the line", es: "Fuera de la línea" },
  "position-jump": { en: "Position jump", es: "Salto de posición" },
  "repeated-hour": { en: "Repeated hour", es: "Hora repetida" },
  "rows-set-aside": { en: "Rows set aside", es: "Filas apartadas" },
  "seconds-lost": { en: "Times without seconds", es: "Horas sin segundos" },
  "signed-speed": { en: "Negative speeds", es: "Velocidades negativas" },
  "speed-mismatch": { en: "Speed and distance disagree", es: "Velocidad y distancia discrepan" },
  spike: { en: "Spike in the speed", es: "Pico de velocidad anómalo" },
  "stuck-sensor": { en: "Stuck sensor", es: "Sensor bloqueado" },
  "train-unmatched": { en: "No matching train document", es: "Ningún documento del tren coincide" },
  "unknown-variable": { en: "Unknown variable", es: "Variable desconocida" },
  "unreadable-cell": { en: "Unreadable cell", es: "Celda ilegible" },
  "unreadable-column": { en: "Unreadable column", es: "Columna ilegible" },
};

export const noteTitle = (kind: string): string | undefined => TITLES[kind] && say(TITLES[kind]);
