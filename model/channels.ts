/**
 * Every column a run can have. Readers, the Arrow schema and the store all follow this table.
 * A coded value is its place in the list plus one, so lists may only grow at the end.
 */

interface NumberChannel {
  unit: string;
  /** Values are rounded to this many places, so that a stored run reads back exactly. */
  decimals: number;
  /** A setting or display, for which an empty cell means "unchanged" and not "not measured". */
  holds?: true;
}

export const NUMBER_CHANNELS = {
  speed: { unit: "km/h", decimals: 2 },
  pk: { unit: "km", decimals: 4 },
  /** How far the true position may lie from `pk`, either way. Absent where the recorder gave the pk. */
  pk_error: { unit: "m", decimals: 0 },
  /** The least and greatest true speed that all the witnesses allow. Empty where `speed` stands as recorded. */
  speed_low: { unit: "km/h", decimals: 2 },
  speed_high: { unit: "km/h", decimals: 2 },
  odometer: { unit: "m", decimals: 2 },
  lat: { unit: "°", decimals: 7 },
  lon: { unit: "°", decimals: 7 },
  /** How far off the receiver says that its fix may be. */
  fix_error: { unit: "m", decimals: 1 },
  cab_limit: { unit: "km/h", decimals: 2, holds: true },
  cab_target: { unit: "km/h", decimals: 2, holds: true },
  /** The ETCS release speed. */
  cab_release: { unit: "km/h", decimals: 2, holds: true },
  preset_speed: { unit: "km/h", decimals: 2, holds: true },
  /** The traction handle, as a notch or a share. Above 0 it asks for power. */
  traction: { unit: "", decimals: 1, holds: true },
  asfa_selector: { unit: "", decimals: 0, holds: true },
  asfa_type: { unit: "km/h", decimals: 0, holds: true },
  asfa_vc: { unit: "km/h", decimals: 2 },
  asfa_if: { unit: "km/h", decimals: 2 },
  brake_pipe: { unit: "kg/cm²", decimals: 3 },
  brake_cylinder: { unit: "kg/cm²", decimals: 3 },
  main_reservoir: { unit: "kg/cm²", decimals: 3 },
  bca_brake_percentage: { unit: "%", decimals: 1, holds: true },
  bca_length: { unit: "m", decimals: 0, holds: true },
  bca_max_speed: { unit: "km/h", decimals: 0, holds: true },
  /** The figure on the screen of the signal whose `aspect` is on this row. */
  aspect_speed: { unit: "km/h", decimals: 0 },
  /** How many vehicles have their parking brake applied. */
  parking_brakes: { unit: "", decimals: 0, holds: true },
} as const satisfies Record<string, NumberChannel>;

/** States: an empty cell means "unchanged". */
export const CODE_CHANNELS = {
  regime: ["BCA", "BAS", "EVB", "SL", "SUSTITUTIVO", "BA", "BLA", "BSL", "BEM", "BT", "BT_DEGRADED", "BTV"],
  movement: ["normal", "shunting", "on_sight"],
  reverser: ["forward", "reverse", "neutral"],
  propelling: ["0", "1"],
  asfa: ["on", "off"],
  asfa_mode: ["CONV", "AV", "BTS", "MBRA", "BASICO_CONV", "BASICO_AV", "EXT", "MTO", "RAM", "BASICO_RAM"],
  bca: ["on", "off"],
  protection: ["ERTMS_L2", "ERTMS_L1", "LZB", "EBICAB", "ASFA", "none"],
  brake: ["released", "service", "emergency"],
  breaker: ["closed", "open"],
  doors: ["closed", "open"],
  vigilance: ["on", "isolated"],
  visibility: ["good", "poor"],
  /** Who or what demanded the latest emergency brake. */
  brake_origin: ["driver", "asfa", "cab_signalling", "vigilance", "passenger"],
  /** The active cab. With `none`, nobody drives from this vehicle. */
  cab: ["1", "2", "none"],
  horn: ["off", "on"],
  /** How the receiver came by its fix. */
  fix_quality: ["precise", "satellite", "estimated", "none"],
  /** In the order of M_MODE in SUBSET-026. */
  // biome-ignore format: a table
  etcs_mode: ["FS", "OS", "SR", "SH", "UN", "SL", "SB", "TR", "PT", "SF", "IS", "NL", "LS", "SN", "RV", "PS", "AD", "SM"],
} as const satisfies Record<string, readonly string[]>;

/** The values of `event` that rules know. */
export const EVENTS = {
  L1: "ASFA balise: anuncio de parada, or any restrictive aspect on older track",
  L2: "ASFA balise: vía libre condicional",
  L3: "ASFA balise: vía libre",
  L4: "ASFA balise: protected level crossing",
  L5: "ASFA balise: preanuncio",
  L6: "ASFA balise: anuncio de precaución",
  L7: "ASFA balise: previa of a signal at stop",
  L8: "ASFA balise: at the foot of a signal at stop",
  L9: "ASFA balise: unprotected level crossing",
  L10: "ASFA balise: speed limit, one of a pair",
  L11: "ASFA balise: speed limit, one of a pair",
  acknowledge: "The driver pressed an ASFA acknowledge button",
  override: "The driver selected rebase on ASFA, or Rebasar on BCA",
  speed_increase: "The driver pressed aumento de velocidad on ASFA Digital",
  alarm: "ASFA raised its alarm",
  alarm_acknowledge: "The driver pressed the ASFA alarm button",
  release: "The driver pressed Liberar on BCA",
  bca_end: "BCA announced its end (FIN)",
  bca_transmission_lost: "BCA lost its transmission; `cab_target` then says 40 or 0",
  bca_transmission_restored: "BCA has its transmission again",
  bca_stop_passed: "The train passed a stop point of LZB (OE), or the end of its ETCS authority",
  etcs_intervention: "ETCS braked the train for its speed",
  etcs_runaway: "ETCS braked the train for rolling away or rolling back",
  etcs_distance_exceeded: "The train went further than ETCS allowed in SR, RV or PT mode",
  etcs_emergency_stop: "The radio block centre ordered an emergency stop",
  etcs_trackside_error: "ETCS met a trackside fault, or had no authority or track description where it needed one",
  etcs_balise_error: "ETCS could not read a balise",
  etcs_communication_error: "ETCS lost its radio link",
  etcs_odometer_impaired: "ETCS no longer trusted its odometer",
  etcs_request_refused: "The radio block centre refused the train, or its request to shunt",
  etcs_train_changed: "ETCS found that the train's data or its make-up had changed",
  etcs_route_unsuitable: "ETCS found the route unsuitable for the train",
  brake_test: "A complete, partial or continuity brake test ended",
  coupling_check: "The short brake check after a change at the head ended",
  composition_change: "Vehicles were added, or the brake pipe was broken",
  stabled: "The train was left stabled, until it next moves",
} as const;

/** The values of `aspect` that rules know. */
export const ASPECTS = [
  "via_libre",
  "via_libre_condicional",
  "anuncio_via_libre",
  "preanuncio",
  "anuncio_precaucion",
  "anuncio_reduccion",
  "anuncio_parada",
  "anuncio_parada_inmediata",
  "marcha_limitada",
  "rebase_autorizado",
  "parada",
] as const;

export type EventName = keyof typeof EVENTS;
export type Aspect = (typeof ASPECTS)[number];

interface TextChannel {
  holds?: true;
}

export const TEXT_CHANNELS = {
  run: { holds: true },
  train: { holds: true },
  vehicle: { holds: true },
  driver: { holds: true },
  line: { holds: true },
  track: { holds: true },
  /** Open text, so that an event no rule knows is still kept. */
  event: {},
  /** The aspect of the signal passed on this row. */
  aspect: {},
} as const satisfies Record<string, TextChannel>;

export type NumberChannelName = keyof typeof NUMBER_CHANNELS;
export type CodeChannelName = keyof typeof CODE_CHANNELS;
export type TextChannelName = keyof typeof TEXT_CHANNELS;
export type ChannelName = NumberChannelName | CodeChannelName | TextChannelName;
export type ValueOf<C extends CodeChannelName> = (typeof CODE_CHANNELS)[C][number];

export const NUMBER_NAMES = Object.keys(NUMBER_CHANNELS) as NumberChannelName[];
export const CODE_NAMES = Object.keys(CODE_CHANNELS) as CodeChannelName[];
export const TEXT_NAMES = Object.keys(TEXT_CHANNELS) as TextChannelName[];
export const CHANNEL_NAMES: ChannelName[] = [...NUMBER_NAMES, ...CODE_NAMES, ...TEXT_NAMES];

export function codeOf<C extends CodeChannelName>(channel: C, value: ValueOf<C>): number {
  return (CODE_CHANNELS[channel] as readonly string[]).indexOf(value) + 1;
}

/** The value behind a code, or undefined for 0, "not recorded". */
export function valueOfCode<C extends CodeChannelName>(channel: C, code: number): ValueOf<C> | undefined {
  return CODE_CHANNELS[channel][code - 1];
}

/** Bits of a row's `flags`. A suspect value stays in the run and the store, and never makes a violation. */
export const FLAG = {
  suspectSpeed: 1,
  suspectPosition: 2,
  suspectTime: 4,
  derivedSpeed: 8,
  derivedPosition: 16,
  /** Rows beside this one were set aside while the train moved. */
  rowsLost: 32,
  /** Since the row before, the train did what no row shows. */
  unseen: 64,
} as const;
