import type { Sentence } from "../../../model/phrase.ts";
import { phrase } from "../../../model/phrase.ts";
import { say } from "../kit/language.ts";

const TITLES: Record<string, Sentence> = {
  "balise-numbering": phrase("Balise numbering", "Numeración de balizas"),
  "clock-frozen": phrase("Frozen clock", "Reloj detenido"),
  "clock-jump": phrase("Clock jump", "Salto del reloj"),
  "clock-offset": phrase("Clock offset", "Desfase del reloj"),
  "damaged-header": phrase("Damaged header", "Cabecera dañada"),
  "derived-speed": phrase("Derived speed", "Velocidad calculada"),
  "distance-per-row": phrase("Distance given row by row", "Distancia indicada fila a fila"),
  gap: phrase("Gap", "Tramo sin registro"),
  "line-assumed": phrase("Line assumed", "Línea supuesta"),
  "line-unknown": phrase("Unknown line", "Línea desconocida"),
  located: phrase("Derived position", "Posición calculada"),
  "logs-disagree": phrase("The logs disagree", "Los registros discrepan"),
  "lost-records": phrase("Lost records", "Registros perdidos"),
  midnight: phrase("Past midnight", "Paso de medianoche"),
  "no-ltvs": phrase("No LTVs given", "No se aportaron LTV"),
  "no-train-length": phrase("Unknown train length", "Longitud del tren desconocida"),
  "not-located": phrase("Unknown position", "Posición desconocida"),
  "not-merged": phrase("Logs not merged", "Registros sin combinar"),
  "odometer-reset": phrase("Odometer reset", "Reinicio del odómetro"),
  "off-line": phrase("Away from the line", "Fuera de la línea"),
  "position-jump": phrase("Position jump", "Salto de posición"),
  "repeated-hour": phrase("Repeated hour", "Hora repetida"),
  "rows-set-aside": phrase("Rows set aside", "Filas apartadas"),
  "seconds-lost": phrase("Times without seconds", "Horas sin segundos"),
  "signed-speed": phrase("Negative speeds", "Velocidades negativas"),
  "speed-mismatch": phrase("Speed and distance disagree", "Velocidad y distancia discrepan"),
  spike: phrase("Spike in the speed", "Pico de velocidad anómalo"),
  "stuck-sensor": phrase("Stuck sensor", "Sensor bloqueado"),
  "train-unmatched": phrase("No matching train document", "Ningún documento del tren coincide"),
  "unknown-variable": phrase("Unknown variable", "Variable desconocida"),
  "unreadable-cell": phrase("Unreadable cell", "Celda ilegible"),
  "unreadable-column": phrase("Unreadable column", "Columna ilegible"),
};

export const noteTitle = (kind: string): string | undefined => TITLES[kind] && say(TITLES[kind]);
