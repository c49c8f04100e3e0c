/** The words and number formats of the charts. */

import type { Language, Sentence } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";

const CAUSES: Record<string, Sentence> = {
  line: phrase("Line", "Línea"),
  ltv: phrase("LTV", "LTV"),
  train: phrase("Train", "Tren"),
  cab: phrase("Cab", "Cabina"),
  regime: phrase("Regime", "Régimen"),
  shunting: phrase("Shunting", "Maniobras"),
  traction: phrase("Traction", "Tracción"),
  braking: phrase("Braking", "Frenado"),
  "track-condition": phrase("Track condition", "Estado de la vía"),
  switches: phrase("Switches", "Agujas"),
  signal: phrase("Signal", "Señal"),
  order: phrase("Order", "Orden"),
};

const STATE_VALUES: Record<string, Sentence> = {
  on: phrase("on", "conectado"),
  off: phrase("off", "desconectado"),
  none: phrase("none", "ninguna"),
  released: phrase("released", "aflojado"),
  service: phrase("service", "servicio"),
  emergency: phrase("emergency", "urgencia"),
  shunting: phrase("shunting", "maniobras"),
  on_sight: phrase("on sight", "marcha a la vista"),
  acknowledge: phrase("acknowledge", "reconocimiento"),
  override: phrase("override", "rebase"),
  alarm: phrase("alarm", "alarma"),
  alarm_acknowledge: phrase("alarm acknowledged", "alarma reconocida"),
  release: phrase("release", "liberar"),
  bca_end: phrase("end of BCA", "fin de BCA"),
  bca_transmission_lost: phrase("transmission lost", "sin transmisión"),
  bca_transmission_restored: phrase("transmission restored", "transmisión recuperada"),
  bca_stop_passed: phrase("stop point passed", "punto de parada rebasado"),
  brake_test: phrase("brake test", "prueba de freno"),
  coupling_check: phrase("coupling check", "verificación de acoplamiento"),
  composition_change: phrase("composition change", "cambio de composición"),
  stabled: phrase("stabled", "estacionado"),
};

export const CHART_WORDS = {
  speed: phrase("Speed", "Velocidad"),
  speedChart: phrase("Speed and limit", "Velocidad y límite"),
  tail: phrase("tail", "cola"),
  gap: phrase("No recording", "Sin registro"),
  unassessed: phrase("Not assessed", "No evaluado"),
  overview: phrase("Overview", "Vista general"),
  hotSpots: phrase("Hot spots", "Puntos negros"),
  limits: phrase("Limits of the line", "Límites de la línea"),
  brake_pipe: phrase("Brake pipe", "TFA"),
  main_reservoir: phrase("Reservoir", "Depósito"),
  asfa_vc: phrase("ASFA control", "Control ASFA"),
  asfa_if: phrase("ASFA intervention", "Intervención ASFA"),
  regime: phrase("Regime", "Régimen"),
  protection: phrase("Protection", "Protección"),
  asfa: phrase("ASFA", "ASFA"),
  asfa_mode: phrase("ASFA mode", "Modo ASFA"),
  brake: phrase("Brake", "Freno"),
  movement: phrase("Movement", "Marcha"),
  track: phrase("Track", "Vía"),
  events: phrase("Events", "Eventos"),
} as const satisfies Record<string, Sentence>;

const wordIn = (words: Record<string, Sentence>, key: string, language: Language) =>
  Object.hasOwn(words, key) ? words[key][language] : key;

/** An operator's own cause keeps its id. */
export const causeName = (cause: string, language: Language): string => wordIn(CAUSES, cause, language);

/** The value of a state channel, or an event. Codes such as BCA and L1 stay as they are. */
export const valueName = (value: string, language: Language): string => wordIn(STATE_VALUES, value, language);

/** Many LTVs have a bare number for an id. */
export const ltvName = (id: string): string => (/^LTV/i.test(id) ? id : `LTV ${id}`);

/** What sets a limit: an LTV by its name, and anything else by its cause. */
export const limitName = (cause: string, source: string | null | undefined, language: Language): string =>
  cause === "ltv" && source ? ltvName(source) : causeName(cause, language);

export const LOCALES: Record<Language, string> = phrase("en-GB", "es-ES");

const formats = new Map<string, Intl.NumberFormat>();

export function numberText(value: number, language: Language, mostDecimals = 0, leastDecimals = 0): string {
  const key = `${language} ${mostDecimals} ${leastDecimals}`;
  const digits = { maximumFractionDigits: mostDecimals, minimumFractionDigits: leastDecimals };
  const format = formats.get(key) ?? new Intl.NumberFormat(LOCALES[language], { ...digits, useGrouping: true });
  formats.set(key, format);
  return format.format(value);
}

/** As the kilometre posts write it: 84+413. */
export function pkLabel(pk: number): string {
  const metres = Math.round(Math.abs(pk) * 1000);
  return `${pk < 0 ? "-" : ""}${Math.floor(metres / 1000)}+${String(metres % 1000).padStart(3, "0")}`;
}
