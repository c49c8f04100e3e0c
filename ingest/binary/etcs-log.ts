/** What ETCS juridical messages mean for the channels. Numbers follow SUBSET-027 and SUBSET-026 v4.0.0. */
import { CODE_CHANNELS, type NumberChannelName, type ValueOf } from "../../model/channels.ts";
import type { RecordingBuilder } from "./builder.ts";
import { type BitReader, HIGHEST_SPEED_KMH, type Message } from "./etcs-message.ts";

const MESSAGE = {
  trainData: 2,
  emergencyBrake: 3,
  serviceBrake: 4,
  driverAction: 11,
  supervision: 20,
  status: 23,
  cab: 38,
  direction: 39,
  traction: 40,
  setSpeed: 46,
  trainNumber: 49,
};
const PROTECTIONS: Record<number, ValueOf<"protection">> = { 2: "ERTMS_L1", 3: "ERTMS_L2" };
/** System Failure and Isolation, in which ETCS protects nothing whatever its level. */
const FAILED_MODES = [9, 10];
/** Staff Responsible, Trip and Post Trip are no normal running, and the mode does not say what they are instead. */
const MOVEMENTS: Record<number, ValueOf<"movement"> | null> = {
  1: "on_sight",
  2: null,
  3: "shunting",
  7: null,
  8: null,
  15: "shunting",
  17: "shunting",
};
const REVERSER = ["neutral", "reverse", "forward"] as const;
const OVERRIDE = 14;
const SUPERVISION_EVENTS: Record<number, string> = { 2: "etcs_overspeed", 3: "etcs_warning", 4: "etcs_intervention" };
/** The bits, from 1, of each event. A stop order in Shunting or Staff Responsible is an end of authority too. */
const STATUS_EVENTS: [bits: number[], event: string][] = [
  [[12, 15, 16], "bca_stop_passed"],
  [[14, 18, 25], "etcs_distance_exceeded"],
  [[17], "etcs_emergency_stop"],
  [[6], "etcs_runaway"],
  [[2, 9, 13, 19], "etcs_trackside_error"],
  [[20, 21, 22], "etcs_route_unsuitable"],
  [[3, 23, 24], "etcs_communication_error"],
  [[1], "etcs_balise_error"],
  [[27], "etcs_odometer_impaired"],
  [[7, 8, 11, 28, 29], "etcs_request_refused"],
  [[10, 26, 31], "etcs_train_changed"],
];

export class EtcsLog {
  private last?: Message;
  private odometerM = 0;
  private announcedGroup = "";
  private emergency = false;
  private service = false;
  private supervision = 0;
  private status = 0;
  private lost = false;
  private readonly shown = new Set<NumberChannelName>();

  constructor(private readonly rows: RecordingBuilder) {}

  /** A lost message may have raised the permitted speed, so the last one known no longer counts. */
  lose(): void {
    this.rows.lose();
    this.lost = true;
  }

  add(message: Message): void {
    const { rows } = this;
    const last = this.last?.engine === message.engine ? this.last : undefined;
    if (!last) [this.emergency, this.service, this.supervision, this.status] = [false, false, 0, 0];
    rows.add(message.timeMs);
    if (this.lost) for (const channel of this.shown) rows.forget(channel);
    this.lost = false;
    rows.number("speed", message.speedKmh);
    rows.text("vehicle", `ETCS-${message.engine}`);
    if (message.driver) rows.text("driver", message.driver);
    else if (last?.driver) rows.forget("driver");
    this.addMode(message, last);
    this.addBody(message);
    rows.code("brake", this.emergency ? "emergency" : this.service ? "service" : "released");
    this.addPosition(message, last);
    this.last = message;
  }

  private addMode({ level, mode }: Message, last: Message | undefined): void {
    const { rows } = this;
    rows.code("etcs_mode", CODE_CHANNELS.etcs_mode[mode]);
    // What the display showed under an authority does not outlast it.
    if (last && last.mode !== mode && MOVEMENTS[mode] === null) for (const channel of this.shown) rows.forget(channel);
    if (MOVEMENTS[mode] !== null) rows.code("movement", MOVEMENTS[mode] ?? "normal");
    else if (last?.mode !== mode) rows.forget("movement");
    // In the other levels a national system may be at work, and the header does not say which.
    if (PROTECTIONS[level] && !FAILED_MODES.includes(mode)) rows.code("protection", PROTECTIONS[level]);
    else if (last && (last.level !== level || last.mode !== mode)) rows.forget("protection");
  }

  private addBody({ id, body }: Message): void {
    const { rows } = this;
    switch (id) {
      case MESSAGE.trainData:
        this.addTrainData(body);
        break;
      case MESSAGE.emergencyBrake:
        this.emergency = body.read(1) === 1;
        if (this.emergency) rows.code("brake_origin", "cab_signalling");
        break;
      case MESSAGE.serviceBrake:
        this.service = body.read(1) === 1;
        break;
      case MESSAGE.driverAction: {
        const action = body.read(8);
        rows.text("event", action === OVERRIDE ? "override" : `etcs_action_${action}`);
        break;
      }
      case MESSAGE.supervision:
        this.addSupervision(body);
        break;
      case MESSAGE.status: {
        const status = body.read(31);
        const raised = STATUS_EVENTS.filter(([bits]) => bits.some((bit) => ((status & ~this.status) >> (bit - 1)) & 1));
        if (raised.length > 0) rows.text("event", raised.map(([, event]) => event).join("+"));
        this.status = status;
        break;
      }
      case MESSAGE.cab: {
        const [first, hasSecond, second] = [body.read(1), body.read(1), body.read(1)];
        rows.code("cab", first ? "1" : hasSecond && second ? "2" : "none");
        break;
      }
      case MESSAGE.traction:
        rows.number("traction", body.read(1));
        break;
      case MESSAGE.setSpeed:
        this.addSpeed("preset_speed", body);
        break;
      case MESSAGE.direction: {
        const position = REVERSER[body.read(2)];
        if (position) rows.code("reverser", position);
        break;
      }
      case MESSAGE.trainNumber: {
        const digits = /^(\d+)f*$/.exec(body.read(32).toString(16).padStart(8, "0"));
        if (digits) rows.text("train", digits[1]);
        break;
      }
    }
  }

  private addTrainData(body: BitReader): void {
    const { rows } = this;
    rows.number("bca_max_speed", body.read(7) * 5);
    rows.number("bca_length", body.skip(4 + 15).read(12));
    const byPercentage = body.skip(12 + 2 + 5).read(1) === 0;
    if (byPercentage) rows.number("bca_brake_percentage", body.read(8));
    else rows.forget("bca_brake_percentage");
  }

  /** A speed on the display, which may have none. Saying so again would only fill the events. */
  private addSpeed(channel: NumberChannelName, body: BitReader): void {
    const kmh = body.read(10);
    if (kmh <= HIGHEST_SPEED_KMH) {
      this.rows.number(channel, kmh);
      this.shown.add(channel);
    } else if (this.shown.delete(channel)) this.rows.forget(channel);
  }

  private addSupervision(body: BitReader): void {
    const { rows } = this;
    const supervision = body.skip(2).read(3);
    this.addSpeed("cab_limit", body);
    this.addSpeed("cab_target", body.skip(10));
    this.addSpeed("cab_release", body.skip(15));
    if (supervision !== this.supervision && SUPERVISION_EVENTS[supervision])
      rows.text("event", SUPERVISION_EVENTS[supervision]);
    this.supervision = supervision;
  }

  /** Distance counts from the last balise group. The one step across a change of group comes from the speed. */
  private addPosition({ position, speedKmh, timeMs }: Message, last: Message | undefined): void {
    const { rows } = this;
    if (position && position.group === last?.position?.group)
      this.odometerM += Math.abs(position.metres - last.position.metres);
    else if (last) this.odometerM += ((last.speedKmh + speedKmh) * Math.max(0, timeMs - last.timeMs)) / 7200;
    rows.number("odometer", this.odometerM);
    if (!position?.past || speedKmh === 0 || position.group === this.announcedGroup || rows.hasEvent) return;
    rows.text("event", `balise:${position.group}+${Math.round(Math.abs(position.metres))}`);
    this.announcedGroup = position.group;
  }
}
