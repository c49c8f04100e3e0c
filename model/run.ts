import type { AssemblySettings } from "./assembly-settings.ts";
import type { NumberChannelName } from "./channels.ts";
import type { Samples } from "./samples.ts";

/** The channels that tell position. `lat` stands for the fixes. */
export type PositionChannel = "pk" | "odometer" | "lat";

/** What is known of how a recorder logs, which decides what its rows can prove. */
export interface Traits {
  /** It logs only on change, so a long silence is a steady value and not a gap. */
  onChange?: boolean;
  /** The finest step of its clock, where coarser than a second: 60 when a spreadsheet lost the seconds. */
  timeStepS?: number;
  /** Its `brake` is only what the protection equipment demands, so `released` says nothing of the driver's brake. */
  equipmentBrakeOnly?: boolean;
  /** Half the recorded step of each channel whose unit was converted. An excess within it is rounding. */
  slack?: Partial<Record<NumberChannelName, number>>;
  /** The events that it is known to log: those the profile names, and those seen anywhere in its recording. */
  logs?: string[];
  /** The usual time from one row to the next. */
  stepS?: number;
  /** How long before its row's stamp an event may have happened. Under `stepS` where events have rows of their own. */
  eventStepS?: number;
  /** How far a stamp may be from the moment of its readings, either way. */
  stampErrorS?: number;
  /** It writes a row at every step, so a longer silence means that rows were lost. */
  steady?: boolean;
  /** The channel that the speed was held against, or derived from. */
  witness?: PositionChannel;
  /** Where the clock was set next to this run: the seconds to add to read the time as the other setting does. */
  clockShiftsS?: number[];
}

export interface QualityNote {
  /** Such as gap, spike, clock-jump, clock-offset, odometer-reset, stuck-sensor or seconds-lost. */
  kind: string;
  message: string;
  message_es?: string;
  /** ISO 8601, where the note concerns a stretch of the run. */
  start?: string;
  end?: string;
}

/** Consecutive input rows that were not used, and why. */
export interface SetAside {
  from: number;
  to: number;
  reason: string;
  /** Absent from an account stored in format 1. */
  reason_es?: string;
  /** The rows may have been samples, unlike a title or a repeated header. */
  lost?: true;
}

/** Every input row is in one of these: `rows` = `used` + `duplicates` + the rows of `setAside`. */
export interface RowAccount {
  rows: number;
  used: number;
  duplicates: number;
  setAside: SetAside[];
}

/** One file as read: its rows in file order, in the channels' units, with empty cells still empty. */
export interface Recording {
  name: string;
  samples: Samples;
  traits: Traits;
  settings: AssemblySettings;
  quality: QualityNote[];
  /** Before assembly nothing is yet known to be a duplicate. */
  account: RowAccount;
}

/**
 * One journey, ready to be judged: rows in time order, states carried forward, numbers rounded to
 * their channel's places, located on the line where that was possible, and suspect rows flagged.
 */
export interface Run {
  /** Follows from the content, so the same journey has the same id from a file or a stream. */
  id: string;
  /** The `run` column, where the recording has one. */
  name: string | null;
  train: string | null;
  vehicle: string | null;
  driver: string | null;
  line: string | null;
  /** Never empty. `speed` is always there, recorded or derived. */
  samples: Samples & { speed: Float64Array };
  traits: Traits;
  quality: QualityNote[];
  /** The names of the recordings it came from, which `samples.source` counts through. */
  sources: string[];
}

export type RunIdentity = Pick<Run, "name" | "train" | "vehicle" | "driver" | "line">;
