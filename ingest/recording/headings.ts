/** The headings that recorders and their programs usually give each column, in English and Spanish. */
import { ROLES, type Role } from "../../model/profile.ts";
import { glossary } from "../cells/words.ts";

// No plain "limit" or "límite" here: such a column is as often another tool's opinion as the cab's display.
const SPELLINGS: Partial<Record<Role, string>> = {
  time: "timestamp, date time, date and time, logging time, log time, local time, gps time, event time, utc, utc time, hora, hora local, fecha hora, fecha y hora, tiempo, instante, marca de tiempo",
  date: "day, fecha, día",
  speed:
    "velocity, vel, spd, train speed, actual speed, gps speed, inst speed, inst kmph, velocidad, velocidad real, vel real, v real, velocidad tren, km/h, kph, mph",
  pk: "km, kp, kilometre, kilometer, kilometre point, kilometer point, chainage, punto kilométrico, kilómetro",
  odometer:
    "odo, distance, dist, total distance, miles, odómetro, distancia, distancia recorrida, espacio, espacio recorrido, recorrido",
  lat: "latitude, latitud",
  lon: "lng, longitude, longitud",
  cab_limit: "permitted speed, velocidad límite, vel límite, velocidad permitida, límite en cabina, límite cabina",
  cab_target: "target speed, velocidad meta, velocidad objetivo",
  fix_quality:
    "position type, pos type, fix, fix type, fix mode, fix status, gps fix, gps quality, gnss quality, gps status, calidad GPS, calidad de posición, tipo de posición",
  fix_error:
    "accuracy, horizontal accuracy, gps accuracy, h acc, eph, position error, hdop, precisión, precisión GPS, error de posición",
  cab_release: "release speed, V release, velocidad de liberación, vel liberación",
  preset_speed:
    "set speed, speed setpoint, velocidad prefijada, vel prefijada, v prefijada, prefijada, velocidad de consigna",
  traction:
    "traction handle, throttle, notch, thr, tracción, mando de tracción, mando tracción, manipulador, manipulador de tracción, regulador, regulador de tracción",
  brake_cylinder:
    "brake cylinder pressure, BC, BCP, cilindro de freno, cilindros de freno, cilindro freno, presión cilindro de freno, presión cilindros de freno, presión cilindro freno, presión cilindros, presión CF, CF",
  cab: "active cab, cabina, cabina activa, cabina habilitada",
  horn: "whistle, bocina, silbato",
  asfa_selector: "selector ASFA",
  asfa_type: "tipo ASFA",
  asfa_mode: "modo ASFA",
  etcs_mode: "modo ETCS, modo ERTMS, M_MODE",
  asfa_vc: "vel cont, velocidad de control",
  asfa_if: "vel IF, velocidad de intervención",
  brake_pipe:
    "brake pipe pressure, TFA, presión TFA, tubería de freno, presión tubería de freno, presión tubería freno",
  main_reservoir: "main reservoir pressure, TDP, presión TDP, depósito principal, depósitos principales",
  regime: "régimen, bloqueo",
  movement: "movimiento, tipo de marcha",
  reverser: "inversor",
  propelling: "empujando",
  protection: "protección, sistema de protección",
  brake: "freno",
  breaker: "circuit breaker, main breaker, disyuntor",
  doors: "puertas",
  vigilance: "hombre muerto, vigilancia",
  visibility: "visibilidad",
  run: "run id, journey, trip, viaje, circulación",
  train: "train number, train no, train id, tren, nº tren, nº de tren, número de tren, num tren",
  vehicle: "vehicle id, vehicle number, loco, loco no, locomotive, unit number, device id, vehículo, locomotora, rama",
  driver: "driver id, maquinista, conductor",
  line: "line id, línea, cod línea",
  track: "vía",
  event: "evento, suceso, baliza, balise",
  aspect: "signal aspect, aspecto, indicación",
  variable: "parameter, channel, parámetro, canal",
  value: "valor",
  unit: "units, unidad, unidades",
};
export const HEADINGS = glossary(ROLES, SPELLINGS);

/** Recorders give these in many forms of their own. A column that does not fit is left out, and refuses no file. */
export const DISPENSABLE: Role[] = [
  "fix_quality",
  "fix_error",
  "cab_release",
  "preset_speed",
  "traction",
  "brake_cylinder",
  "cab",
  "horn",
  "etcs_mode",
];

/** A receiver's HDOP has no unit. We take its error as this many metres for each one. */
export const METRES_PER_HDOP = 5;
