/** What people call the parts of the reference data. */
import type { OrderKind } from "../order.ts";
import { phrase, type Sentence } from "../phrase.ts";

export const ORDER_NAMES: Record<OrderKind, Sentence> = {
  pass_signal: phrase("Pass a signal at stop", "Rebase de señal"),
  reverse: phrase("Set back", "Retroceso"),
  speed: phrase("Speed restriction", "Limitación de velocidad"),
  movement_authority: phrase("Movement authority", "Autorización de movimiento"),
  regime: phrase("Block regime", "Régimen de bloqueo"),
  track: phrase("Track to run on", "Vía de circulación"),
  pass_signals: phrase("Pass several signals at stop", "Rebase de varias señales"),
  check_switches: phrase("Check the switches", "Comprobación de agujas"),
  closed_station: phrase("Closed station", "Estación cerrada"),
  resume: phrase("Resume running", "Reanudación de la marcha"),
  stop: phrase("Stop", "Detención"),
  skip_stop: phrase("Leave out a stop", "Supresión de parada"),
  asfa_off: phrase("Run without ASFA", "Circulación sin ASFA"),
  bca_off: phrase("Run without BCA", "Circulación sin BCA"),
  adjacent_works: phrase("Works on the next track", "Trabajos en la vía contigua"),
  hot_box: phrase("Hot box", "Caja caliente"),
  detector_out: phrase("Detector out of service", "Detector fuera de servicio"),
  test: phrase("Test order", "Consigna de pruebas"),
  possession: phrase("Possession", "Entrega de vía bloqueada"),
  enter_occupied: phrase("Enter an occupied block", "Entrada en cantón ocupado"),
  shunt_beyond: phrase("Shunt beyond the limit", "Maniobra más allá del límite"),
  stable: phrase("Stabling", "Estacionamiento"),
  composition: phrase("Exceptional composition", "Composición excepcional"),
};

/** What a file that someone brings may be. */
export const FILE_NAMES = {
  recording: phrase("Recording", "Registro"),
  line: phrase("Line file", "Fichero de línea"),
  speeds: phrase("Speed table", "Cuadro de velocidades"),
  stations: phrase("Stations", "Estaciones"),
  kilometre_points: phrase("Kilometre points", "Puntos kilométricos"),
  track: phrase("Track geometry", "Trazado"),
  sections: phrase("Line sections", "Tramos de línea"),
  osm: phrase("OpenStreetMap ways", "Vías de OpenStreetMap"),
  ltvs: phrase("LTVs", "LTV"),
  train: phrase("Train document", "Documento del tren"),
  orders: phrase("Orders", "Telefonemas"),
  roster: phrase("Roster", "Plantilla de maquinistas"),
  timetable: phrase("Timetable", "Horario"),
  aspects: phrase("Signalling log", "Registro del enclavamiento"),
  rulebook: phrase("Rulebook", "Reglamento"),
  profile: phrase("Recorder profile", "Perfil de registrador"),
};

export type FileKind = keyof typeof FILE_NAMES;

/** The columns of the lists, in Spanish. Each is also a heading that is read. In English a column goes by its own name. */
const SPANISH_COLUMNS: Record<string, string> = {
  id: "identificador",
  code: "código",
  pk: "punto kilométrico",
  pk_from: "PK inicial",
  pk_to: "PK final",
  speed: "velocidad",
  line: "línea",
  track: "vía",
  direction: "sentido",
  station: "estación",
  valid_from: "fecha de inicio",
  valid_to: "fecha de fin",
  head_only: "solo cabeza",
  condition: "condición",
  note: "nota",
  time: "hora",
  date: "fecha",
  until: "válido hasta",
  kind: "tipo",
  train: "tren",
  regime: "régimen",
  signal: "señal",
  aspect: "indicación",
  reference: "referencia",
  driver: "maquinista",
  last_driven: "última conducción",
  works_certificate: "certificado de trabajos",
  arrival: "llegada",
  departure: "salida",
  days: "días",
  lat: "latitud",
  lon: "longitud",
};

export function columnName(field: string): Sentence {
  const spanish = Object.hasOwn(SPANISH_COLUMNS, field) ? SPANISH_COLUMNS[field] : field.replace(/^type_/, "tipo ");
  return phrase("{field}", "{spanish}", { field, spanish });
}
