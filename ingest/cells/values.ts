/** The usual Spanish and English spellings of the values that the channels and the orders take. */
import type { Line } from "../../model/line.ts";
import { fold, glossary } from "./words.ts";

export type LineOf = (id: string | null) => Line | undefined;

const YES = "1, true, yes, y, sí, s, x, verdadero";
const NO = "0, false, no, n, falso";

/** By value, whichever channel it belongs to, so that a new channel with `on` and `off` gets them too. */
const SPELLINGS = {
  "1": YES,
  "0": NO,
  true: YES,
  false: NO,
  on: `${YES}, conectado, conectada, encendido, activo, activado, en servicio, sonando, sounding`,
  off: `${NO}, desconectado, desconectada, apagado, inactivo, desactivado, anulado, fuera de servicio`,
  isolated: "off, aislado, anulado, desconectado",
  open: "opened, abierto, abierta, abiertas",
  closed: "cerrado, cerrada, cerradas",
  forward: "fwd, forwards, adelante, avante, marcha adelante",
  reverse: "rev, backward, backwards, atrás, marcha atrás, retroceso",
  neutral: "neutro, punto muerto",
  released: "release, aflojado, afloje, suelto, liberado, sin freno",
  service: "servicio, freno de servicio, service brake",
  emergency: "emergencia, urgencia, freno de emergencia, freno de urgencia, emergency brake",
  normal: "marcha normal",
  shunting: "maniobra, maniobras, marcha de maniobras",
  on_sight: "marcha a la vista, a la vista",
  good: "buena",
  poor: "mala, reducida",
  none: "ninguno, ninguna",
  BT_DEGRADED: "BT degradado",
  ERTMS_L1: "ETCS L1, ERTMS N1, ETCS N1",
  ERTMS_L2: "ETCS L2, ERTMS N2, ETCS N2",
  acknowledge: "ack, acknowledged, acknowledgement, reconocimiento, rec",
  override: "rebase, rebase autorizado, pulsador rebase, pulsador de rebase",
  speed_increase: "aumento, aumento de velocidad",
  release: "liberar",
  alarm: "alarma",
  brake_test: "prueba de freno, prueba de frenado",
  driver: "maquinista, conductor",
  passenger: "viajero, aparato de alarma",
  vigilance: "hombre muerto",
  bca_end: "fin BCA, fin de BCA",
  bca_transmission_lost: "pérdida de transmisión, fallo de transmisión",
  pass_signal: "rebase, rebase de señal, autorización de rebase",
  speed: "velocidad, limitación, limitación de velocidad",
  movement_authority: "autorización de movimiento, autorización de circulación",
  resume: "reanudar, reanudación",
  stop: "detención, parada",
  regime: "régimen, bloqueo",
  track: "vía",
  both: "a, all, ambas, ambos, ambas vías, ambos sentidos, todas, todos, 1 y 2, I y II",
  increasing: "creciente, ascendente",
  decreasing: "decreciente, descendente",
};

const glossaries = new Map<string, Map<string, string>>();

/** Which of `values` a text means, in any letter case and in either language. */
export function meaningOf<Value extends string>(text: string, values: readonly Value[]): Value | undefined {
  if (values.includes(text as Value)) return text as Value;
  // Folding would make 1 of -1, and 10 of 1.0.
  if (/^[-+]?[\d.,]+$/.test(text) && !/^\d+([.,]0+)?$/.test(text)) return undefined;
  const key = values.join();
  if (!glossaries.has(key)) glossaries.set(key, glossary(values, SPELLINGS));
  return glossaries.get(key)?.get(fold(text.replace(/^(\d+)[.,]0+$/, "$1"))) as Value | undefined;
}

export function booleanOf(text: string): boolean | undefined {
  const meaning = meaningOf(text, ["true", "false"]);
  return meaning && meaning === "true";
}

/** Adif numbers its main tracks I and II, which people also type as l and ll. */
export function trackOf(text: string): string {
  const name = text.replace(/^(v[ií]a|track)\s*(?=[\dIl]+$)/i, "");
  return /^[il]{1,2}$/i.test(name) ? String(name.length) : name;
}

/** A spreadsheet turns line 010 into 10. Gives the id as the known line has it. */
function lineIdOf(text: string, lineOf: LineOf): string {
  if (!/^\d{1,6}$/.test(text)) return text;
  const known = [text, text.padStart(3, "0"), String(Number(text))].map((id) => lineOf(id)?.id);
  return known.find((id) => Number(id) === Number(text)) ?? text;
}

/** The name of a train, line, track or the like, without what a program did to it in taking it for a number. */
export function nameOf(field: string, written: string, lineOf: LineOf): string {
  const text = written.replace(/^(\d+)[.,]0$/, "$1");
  if (field === "train") return text.replace(/^(\d\d?)[.,\s](\d{3})$/, "$1$2");
  return field === "track" ? trackOf(text) : field === "line" ? lineIdOf(text, lineOf) : text;
}
