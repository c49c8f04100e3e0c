/** What the records of an ASFA Digital register mean, whether they come from a .CLS file or from its CSV twin. */
import { CODE_CHANNELS } from "../../model/channels.ts";
import { phrase } from "../../model/phrase.ts";
import type { Recording, Traits } from "../../model/run.ts";
import { type BinaryOptions, RecordingBuilder } from "./builder.ts";

export interface AsfaRecord {
  sequence: number;
  code: number;
  timeMs: number;
  /** Since the record before. */
  metres: number;
  value: number;
  speedKmh: number;
  controlKmh: number;
  interventionKmh: number;
}

export const CODE = {
  clockChanged: 0xff02,
  on: 0xff03,
  off: 0xff04,
  trainType: 0xff13,
  mode: 0xff14,
  emergencyBrake: 0xff20,
  balise: 0xfff0,
};

/** Each button's code in cab 1, which is even, with the event of pressing it. Cab 2 has the next code. */
const BUTTONS = new Map([
  ...[0xff52, 0xff54, 0xff56, 0xff5c, 0xff66].map((code) => [code, "acknowledge"] as const),
  [0xff58, "speed_increase"],
  [0xff5e, "override"],
  [0xff60, "brake_reset"],
  [0xff62, "alarm_acknowledge"],
]);
const TRAIN_TYPES_KMH = [80, 90, 100, 120, 140, 160, 180, 200];
const L1_TO_L9 = Array.from({ length: 9 }, (_, k) => `L${k + 1}`);
/** By value; "" is the idle frequency. */
const BALISES = {
  from_one: ["", ...L1_TO_L9, "L10", "L11", "alarm"],
  from_zero: [...L1_TO_L9, "", "L10", "L11", "alarm"],
};

/** The register writes each of these whenever it happens. */
const LOGGED = [...new Set([...BUTTONS.values(), ...BALISES.from_one.filter(Boolean)])];

export class AsfaRegister {
  readonly rows: RecordingBuilder;
  private readonly balises: string[];
  private readonly numberingStated: boolean;
  private readonly timesMs: number[] = [];
  private last?: AsfaRecord;
  private odometerM = 0;
  private zeroBalises = 0;

  constructor(name: string, options: BinaryOptions) {
    this.rows = new RecordingBuilder(name, options);
    this.numberingStated = options.profile?.balise_numbering !== undefined;
    this.balises = BALISES[options.profile?.balise_numbering ?? "from_one"];
  }

  /** Adding a repeated record's metres again would move all that follows, so repeats are dropped here. */
  private repeats({ sequence, timeMs }: AsfaRecord): boolean {
    const behind = (this.last?.sequence ?? Number.NaN) - sequence;
    return behind >= 0 && this.timesMs[this.timesMs.length - 1 - behind] === timeMs;
  }

  add(record: AsfaRecord, line?: number): void {
    const { rows, last } = this;
    if (this.repeats(record)) {
      rows.duplicate();
      return;
    }
    let { metres } = record;
    if (last && record.sequence > last.sequence + 1) {
      rows.lose();
      // The metres of the lost records went with them.
      metres = Math.max(metres, Math.round(((last.speedKmh + record.speedKmh) * (record.timeMs - last.timeMs)) / 7200));
    }
    this.odometerM += metres;
    rows.add(record.timeMs, line);
    rows.number("odometer", this.odometerM);
    rows.number("speed", record.speedKmh);
    if (record.controlKmh || record.interventionKmh) {
      rows.number("asfa_vc", record.controlKmh);
      rows.number("asfa_if", record.interventionKmh);
    } else if (last?.controlKmh || last?.interventionKmh) {
      rows.forget("asfa_vc");
      rows.forget("asfa_if");
    }
    if (!last) {
      rows.code("asfa", "on");
      rows.code("brake", "released");
    }
    this.interpret(record);
    this.timesMs.push(record.timeMs);
    this.last = record;
  }

  private interpret({ code, value, timeMs }: AsfaRecord): void {
    const { rows } = this;
    const button = BUTTONS.get(code & ~1);
    if (button && value === 1) rows.text("event", button);
    switch (code) {
      case CODE.on:
      case CODE.off:
        rows.code("asfa", code === CODE.on ? "on" : "off");
        break;
      case CODE.trainType:
        if (TRAIN_TYPES_KMH[value - 1]) rows.number("asfa_type", TRAIN_TYPES_KMH[value - 1]);
        else rows.forget("asfa_type");
        break;
      case CODE.mode:
        if (CODE_CHANNELS.asfa_mode[value - 1]) rows.code("asfa_mode", CODE_CHANNELS.asfa_mode[value - 1]);
        else rows.forget("asfa_mode");
        break;
      case CODE.emergencyBrake:
        rows.code("brake", value ? "emergency" : "released");
        if (value) rows.code("brake_origin", "asfa");
        break;
      case CODE.balise:
        if (value === 0) this.zeroBalises++;
        if (this.balises[value] !== "") rows.text("event", this.balises[value] ?? `asfa_balise_${value}`);
        break;
      case CODE.clockChanged:
        rows.text("event", "clock_changed");
        rows.note(
          "clock-jump",
          phrase("The register says that its clock was set here.", "El registro indica que aquí se ajustó su reloj."),
          timeMs,
        );
        break;
    }
  }

  finish(traits: Traits = {}): Recording {
    if (this.zeroBalises && !this.numberingStated) {
      const doubt = phrase(
        "Some balises have the value 0, read as the idle frequency. Some registers write L1 that way: state balise_numbering in the profile, from_one or from_zero.",
        "Hay balizas con el valor 0, leído como la frecuencia de reposo. Algunos registros escriben así la L1: indique en el perfil del registrador si las balizas se numeran desde uno o desde cero.",
      );
      this.rows.note("balise-numbering", doubt);
    }
    return this.rows.finish({ ...traits, onChange: true, equipmentBrakeOnly: true, logs: LOGGED });
  }
}
