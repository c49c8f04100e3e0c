/** Plain names for what a recorder logs. What has no name here keeps its own: BCA, L1, an operator's event. */
import type { Aspect, CodeChannelName, EventName, ValueOf } from "../channels.ts";
import { asSentence, joinPhrases, phrase, type Sentence } from "../phrase.ts";
import type { Role } from "../profile.ts";
import { UNKNOWN_EVENT } from "../samples.ts";

type Names<Key extends string> = Partial<Record<Key, Sentence>> & Record<string, Sentence>;

const CHANNELS: Names<Role> = {
  time: phrase("Time", "Hora"),
  date: phrase("Date", "Fecha"),
  speed: phrase("Speed", "Velocidad"),
  pk: phrase("Kilometre point", "Punto kilométrico"),
  pk_error: phrase("Uncertainty of the position", "Incertidumbre de la posición"),
  speed_low: phrase("Least possible speed", "Velocidad mínima posible"),
  speed_high: phrase("Greatest possible speed", "Velocidad máxima posible"),
  odometer: phrase("Distance counter", "Contador de distancia"),
  lat: phrase("Latitude", "Latitud"),
  lon: phrase("Longitude", "Longitud"),
  fix_error: phrase("Error of the satellite position", "Error de la posición por satélite"),
  fix_quality: phrase("Quality of the satellite position", "Calidad de la posición por satélite"),
  cab_limit: phrase("Limit shown in the cab", "Velocidad límite en cabina"),
  cab_target: phrase("Target speed", "Velocidad meta"),
  cab_release: phrase("Release speed", "Velocidad de liberación"),
  preset_speed: phrase("Preset speed", "Velocidad prefijada"),
  traction: phrase("Traction handle", "Mando de tracción"),
  asfa_selector: phrase("ASFA selector", "Selector ASFA"),
  asfa_type: phrase("ASFA train type", "Tipo de tren ASFA"),
  asfa_vc: phrase("ASFA control speed", "Velocidad de control ASFA"),
  asfa_if: phrase("ASFA intervention speed", "Velocidad de intervención ASFA"),
  brake_pipe: phrase("Brake pipe", "Tubería de freno (TFA)"),
  brake_cylinder: phrase("Brake cylinder", "Cilindro de freno"),
  main_reservoir: phrase("Main reservoir", "Depósito principal"),
  bca_brake_percentage: phrase("Brake percentage entered in BCA", "Porcentaje de frenado introducido en BCA"),
  bca_length: phrase("Length entered in BCA", "Longitud introducida en BCA"),
  bca_max_speed: phrase("Maximum speed entered in BCA", "Velocidad máxima introducida en BCA"),
  aspect_speed: phrase("Speed shown by the signal", "Velocidad indicada por la señal"),
  parking_brakes: phrase("Parking brakes applied", "Frenos de estacionamiento apretados"),
  regime: phrase("Block regime", "Régimen de bloqueo"),
  movement: phrase("Movement", "Marcha"),
  reverser: phrase("Reverser", "Inversor"),
  propelling: phrase("Propelling", "Tren empujado"),
  asfa: phrase("ASFA", "ASFA"),
  asfa_mode: phrase("ASFA mode", "Modo ASFA"),
  etcs_mode: phrase("ETCS mode", "Modo ETCS"),
  bca: phrase("BCA", "BCA"),
  protection: phrase("Protection", "Protección"),
  brake: phrase("Brake", "Freno"),
  brake_origin: phrase("Origin of the emergency brake", "Origen del freno de urgencia"),
  breaker: phrase("Main breaker", "Disyuntor"),
  doors: phrase("Doors", "Puertas"),
  vigilance: phrase("Vigilance device", "Dispositivo de vigilancia"),
  visibility: phrase("Visibility", "Visibilidad"),
  cab: phrase("Active cab", "Cabina activa"),
  horn: phrase("Horn", "Bocina"),
  run: phrase("Run", "Circulación"),
  train: phrase("Train", "Tren"),
  vehicle: phrase("Vehicle", "Vehículo"),
  driver: phrase("Driver", "Maquinista"),
  line: phrase("Line", "Línea"),
  track: phrase("Track", "Vía"),
  event: phrase("Event", "Evento"),
  aspect: phrase("Signal aspect", "Indicación de la señal"),
  variable: phrase("Name of the variable", "Nombre de la variable"),
  value: phrase("Value of the variable", "Valor de la variable"),
  unit: phrase("Unit of the variable", "Unidad de la variable"),
};

/** For a chart's margin, where the full name does not fit. */
const SHORT_CHANNELS: Names<Role> = {
  pk: phrase("PK", "PK"),
  brake_pipe: phrase("Brake pipe", "TFA"),
  brake_cylinder: phrase("Cylinder", "Cilindro"),
  main_reservoir: phrase("Reservoir", "Depósito"),
  asfa_vc: phrase("ASFA control", "Control ASFA"),
  asfa_if: phrase("ASFA intervention", "Intervención ASFA"),
  regime: phrase("Regime", "Régimen"),
  traction: phrase("Traction", "Tracción"),
  cab: phrase("Cab", "Cabina"),
  vigilance: phrase("Vigilance", "Vigilancia"),
};

const SWITCHED = { on: phrase("on", "conectado"), off: phrase("off", "desconectado") };

const VALUES: { [C in CodeChannelName]?: Names<ValueOf<C>> } & Record<string, Record<string, Sentence>> = {
  regime: {
    SUSTITUTIVO: phrase("substitute block", "bloqueo sustitutivo"),
    BT_DEGRADED: phrase("BT, degraded", "BT degradado"),
  },
  movement: {
    normal: phrase("normal", "normal"),
    shunting: phrase("shunting", "maniobras"),
    on_sight: phrase("on sight", "marcha a la vista"),
  },
  reverser: {
    forward: phrase("forward", "adelante"),
    reverse: phrase("reverse", "atrás"),
    neutral: phrase("neutral", "neutro"),
  },
  propelling: { 0: phrase("no", "no"), 1: phrase("yes", "sí") },
  asfa: SWITCHED,
  asfa_mode: {
    BASICO_CONV: phrase("Básico CONV", "Básico CONV"),
    BASICO_AV: phrase("Básico AV", "Básico AV"),
    BASICO_RAM: phrase("Básico RAM", "Básico RAM"),
  },
  bca: SWITCHED,
  protection: {
    ERTMS_L2: phrase("ERTMS level 2", "ERTMS nivel 2"),
    ERTMS_L1: phrase("ERTMS level 1", "ERTMS nivel 1"),
    none: phrase("none", "ninguna"),
  },
  brake: {
    released: phrase("released", "aflojado"),
    service: phrase("service", "servicio"),
    emergency: phrase("emergency", "urgencia"),
  },
  breaker: { closed: phrase("closed", "cerrado"), open: phrase("open", "abierto") },
  doors: { closed: phrase("closed", "cerradas"), open: phrase("open", "abiertas") },
  vigilance: { on: SWITCHED.on, isolated: phrase("isolated", "anulado") },
  visibility: { good: phrase("good", "buena"), poor: phrase("poor", "mala") },
  brake_origin: {
    driver: phrase("driver", "maquinista"),
    asfa: phrase("ASFA", "ASFA"),
    cab_signalling: phrase("cab signalling", "señalización en cabina"),
    vigilance: phrase("vigilance device", "dispositivo de vigilancia"),
    passenger: phrase("passenger alarm", "aparato de alarma de viajeros"),
  },
  cab: { 1: phrase("cab 1", "cabina 1"), 2: phrase("cab 2", "cabina 2"), none: phrase("none", "ninguna") },
  horn: { off: phrase("silent", "en silencio"), on: phrase("sounding", "sonando") },
  fix_quality: {
    precise: phrase("corrected", "corregida"),
    satellite: phrase("by satellite alone", "solo por satélite"),
    estimated: phrase("estimated", "estimada"),
    none: phrase("no position", "sin posición"),
  },
};

const EVENT_NAMES: Names<EventName> = {
  other: phrase("other", "otro"),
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
  speed_increase: phrase("speed increase", "aumento de velocidad"),
  brake_reset: phrase("brake reset", "rearme de freno"),
  clock_changed: phrase("clock set", "ajuste del reloj"),
  etcs_intervention: phrase("ETCS intervention", "intervención del ETCS"),
  etcs_runaway: phrase("ETCS rollaway protection", "protección del ETCS contra la deriva"),
  etcs_distance_exceeded: phrase("ETCS distance exceeded", "distancia ETCS superada"),
  etcs_emergency_stop: phrase("emergency stop ordered", "parada de emergencia ordenada"),
  etcs_trackside_error: phrase("ETCS trackside fault", "fallo del ETCS en vía"),
  etcs_balise_error: phrase("balise read error", "error de lectura de baliza"),
  etcs_communication_error: phrase("radio link lost", "pérdida de comunicación"),
  etcs_odometer_impaired: phrase("odometer impaired", "odometría degradada"),
  etcs_route_unsuitable: phrase("route unsuitable", "itinerario no apto"),
  etcs_request_refused: phrase("request refused", "petición rechazada"),
  etcs_train_changed: phrase("train data changed", "cambio en los datos del tren"),
  etcs_overspeed: phrase("ETCS overspeed", "sobrevelocidad ETCS"),
  etcs_warning: phrase("ETCS warning", "aviso del ETCS"),
};

const ASPECT_NAMES: Names<Aspect> = {
  other: phrase("other", "otra"),
  via_libre: phrase("clear", "vía libre"),
  via_libre_condicional: phrase("conditional clear", "vía libre condicional"),
  anuncio_via_libre: phrase("clear ahead", "anuncio de vía libre"),
  preanuncio: phrase("advance warning", "preanuncio"),
  anuncio_precaucion: phrase("caution ahead", "anuncio de precaución"),
  anuncio_reduccion: phrase("speed reduction ahead", "anuncio de reducción de velocidad"),
  anuncio_parada: phrase("stop ahead", "anuncio de parada"),
  anuncio_parada_inmediata: phrase("stop close ahead", "anuncio de parada inmediata"),
  marcha_limitada: phrase("restricted running", "marcha limitada"),
  rebase_autorizado: phrase("authorised to pass", "rebase autorizado"),
  parada: phrase("stop", "parada"),
};

const BALISE_EVENT = "balise:";

function named(names: Record<string, Sentence> | undefined, key: string): Sentence {
  return names && Object.hasOwn(names, key) ? names[key] : asSentence(key);
}

/** A channel, or any other role that a column can have. It starts with a capital. */
export const channelName = (role: string): Sentence => named(CHANNELS, role);

export const shortChannelName = (role: string): Sentence =>
  Object.hasOwn(SHORT_CHANNELS, role) ? SHORT_CHANNELS[role] : channelName(role);

/** The name as it stands inside a sentence: "brake pipe", and "ASFA mode" as it is. */
export function channelInText(role: string): Sentence {
  const lower = (name: string) => name.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase());
  const { en, es } = channelName(role);
  return phrase("{en}", "{es}", { en: lower(en), es: lower(es) });
}

export const aspectName = (aspect: string): Sentence => named(ASPECT_NAMES, aspect);

export function eventName(event: string): Sentence {
  if (event.startsWith(BALISE_EVENT))
    return phrase("balise {id}", "baliza {id}", { id: event.slice(BALISE_EVENT.length) });
  if (!event.startsWith(UNKNOWN_EVENT))
    return joinPhrases(
      event.split("+").map((part) => named(EVENT_NAMES, part)),
      "+",
    );
  const channels = joinPhrases(event.slice(UNKNOWN_EVENT.length).split("+").map(channelInText), ", ");
  return phrase("no longer known: {channels}", "deja de conocerse: {channels}", { channels });
}

/** A value of any channel: a coded one, an event or an aspect. */
export function valueName(channel: string, value: string): Sentence {
  if (channel === "event") return eventName(value);
  if (channel === "aspect") return aspectName(value);
  return named(Object.hasOwn(VALUES, channel) ? VALUES[channel] : undefined, value);
}
