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
  odometer: { unit: "m", decimals: 2 },
  lat: { unit: "°", decimals: 7 },
  lon: { unit: "°", decimals: 7 },
  cab_limit: { unit: "km/h", decimals: 2, holds: true },
  cab_target: { unit: "km/h", decimals: 2, holds: true },
  asfa_selector: { unit: "", decimals: 0, holds: true },
  asfa_type: { unit: "km/h", decimals: 0, holds: true },
  asfa_vc: { unit: "km/h", decimals: 2 },
  asfa_if: { unit: "km/h", decimals: 2 },
  brake_pipe: { unit: "kg/cm²", decimals: 3 },
  main_reservoir: { unit: "kg/cm²", decimals: 3 },
  bca_brake_percentage: { unit: "%", decimals: 1, holds: true },
  bca_length: { unit: "m", decimals: 0, holds: true },
  bca_max_speed: { unit: "km/h", decimals: 0, holds: true },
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
} as const satisfies Record<string, readonly string[]>;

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
} as const;
