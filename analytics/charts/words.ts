/** The words and number formats of the charts. */
import type { Language, Sentence } from "../../model/finding.ts";

const CAUSES: Record<string, Sentence> = {
  line: { es: "Línea", en: "Line" },
  ltv: { es: "LTV", en: "LTV" },
  train: { es: "Tren", en: "Train" },
  cab: { es: "Cabina", en: "Cab" },
  regime: { es: "Régimen", en: "Regime" },
  shunting: { es: "Maniobras", en: "Shunting" },
  traction: { es: "Tracción", en: "Traction" },
  braking: { es: "Frenado", en: "Braking" },
  "track-condition": { es: "Estado de la vía", en: "Track condition" },
  switches: { es: "Agujas", en: "Switches" },
  signal: { es: "Señal", en: "Signal" },
  order: { es: "Orden", en: "Order" },
};

const STATE_VALUES: Record<string, Sentence> = {
  on: { es: "conectado", en: "on" },
  off: { es: "desconectado", en: "off" },
  none: { es: "ninguna", en: "none" },
  released: { es: "aflojado", en: "released" },
  service: { es: "servicio", en: "service" },
  emergency: { es: "urgencia", en: "emergency" },
  shunting: { es: "maniobras", en: "shunting" },
  on_sight: { es: "marcha a la vista", en: "on sight" },
  acknowledge: { es: "reconocimiento", en: "acknowledge" },
  override: { es: "rebase", en: "override" },
  alarm: { es: "alarma", en: "alarm" },
  alarm_acknowledge: { es: "alarma reconocida", en: "alarm acknowledged" },
  release: { es: "liberar", en: "release" },
  bca_end: { es: "fin de BCA", en: "end of BCA" },
  bca_transmission_lost: { es: "sin transmisión", en: "transmission lost" },
  bca_transmission_restored: { es: "transmisión recuperada", en: "transmission restored" },
  bca_stop_passed: { es: "punto de parada rebasado", en: "stop point passed" },
  brake_test: { es: "prueba de freno", en: "brake test" },
  coupling_check: { es: "verificación de acoplamiento", en: "coupling check" },
  composition_change: { es: "cambio de composición", en: "composition change" },
  stabled: { es: "estacionado", en: "stabled" },
};

export const CHART_WORDS = {
  speed: { es: "Velocidad", en: "Speed" },
  speedChart: { es: "Velocidad y límite", en: "Speed and limit" },
  tail: { es: "cola", en: "tail" },
  gap: { es: "Sin registro", en: "No recording" },
  unassessed: { es: "No evaluado", en: "Not assessed" },
  overview: { es: "Vista general", en: "Overview" },
  hotSpots: { es: "Puntos negros", en: "Hot spots" },
  limits: { es: "Límites de la línea", en: "Limits of the line" },
  brake_pipe: { es: "TFA", en: "Brake pipe" },
  main_reservoir: { es: "Depósito", en: "Reservoir" },
  asfa_vc: { es: "Control ASFA", en: "ASFA control" },
  asfa_if: { es: "Intervención ASFA", en: "ASFA intervention" },
  regime: { es: "Régimen", en: "Regime" },
  protection: { es: "Protección", en: "Protection" },
  asfa: { es: "ASFA", en: "ASFA" },
  asfa_mode: { es: "Modo ASFA", en: "ASFA mode" },
  brake: { es: "Freno", en: "Brake" },
  movement: { es: "Marcha", en: "Movement" },
  track: { es: "Vía", en: "Track" },
  events: { es: "Eventos", en: "Events" },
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

export const LOCALES: Record<Language, string> = { es: "es-ES", en: "en-GB" };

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
