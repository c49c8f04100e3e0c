/** The controls that ASFA Digital must have set, worked out from its balises, its mode and the train's type. */
import type { Journey } from "../journey/journey.ts";
import { metresRun, rowAfter } from "../journey/shift.ts";
import { asfaEvents, asfaKind, asfaReading } from "../journey/supervision.ts";
import { firstFrom, intersect, type Stretch, subtract, union } from "../kernels/stretches.ts";
import { type Indication, indicationsOf, PREVIA_REACH_M } from "../signals/indications.ts";
import { typeAt } from "./asfa.ts";
import { type ControlName, CURVES, RESTRICTION_PAIRS, type Setting, type Speeds } from "./asfa-curves.ts";

export interface Control extends Stretch, Speeds {
  name: ControlName;
  /** The row from which its curves count. */
  since: number;
  /** It rests on a lone L1, which on older track may be for a speed restriction or a level crossing. */
  guessed?: boolean;
}

/** From RCF 5AP1.1.4.2. */
export const RAISE_WITHIN_SECONDS = 10;
const BRIEF_CONTROL_SECONDS = 20;
export const CROSSING_CONTROL_M = 1800;
/** Where nothing shows the end of a speed restriction. */
const LONGEST_RESTRICTION_M = 4000;

const later = (run: Journey, row: number, seconds: number) => run.rowAt(run.time[row] + seconds * 1000 + 1);

export function raisedAfter(run: Journey, row: number): number | undefined {
  const pressed = firstFrom(run.events("speed_increase"), row);
  return pressed !== undefined && pressed < later(run, row, RAISE_WITHIN_SECONDS) ? pressed : undefined;
}

/** What is not recorded is taken at its most lenient. */
export function settingAt(run: Journey, row: number): Setting {
  const mode = run.stateAt("asfa_mode", row);
  const fast = mode !== "CONV" && mode !== "BASICO_CONV";
  return { type: Math.min(200, typeAt(run, row) ?? 200), fast, raised: raisedAfter(run, row) !== undefined };
}

function rowDownTo(run: Journey, from: number, to: number, kmh: number): number {
  let row = from;
  while (row < to && !(run.leastKmh[row] <= kmh)) row++;
  return row;
}

/** The driver ends a restriction's control with the button, once the train is down to its speed. */
function endOfRestriction(run: Journey, from: number, to: number, kmh: number): number {
  const reached = rowDownTo(run, later(run, from, 5), to, kmh);
  return Math.min(to, firstFrom(run.events("acknowledge"), reached) ?? reached);
}

/** The balises of each signal: its previa and its foot, where both said the same. */
function bySignal(run: Journey, read: Indication[]): Indication[][] {
  const signals: Indication[][] = [];
  for (const one of read) {
    const last = signals.at(-1);
    const again = last?.length === 1 && last[0].balise === one.balise && one.balise !== "L8";
    if (again && (one.balise === "L3" || metresRun(run, last[0].row, one.row) <= PREVIA_REACH_M)) last.push(one);
    else signals.push([one]);
  }
  return signals;
}

function signalControls(run: Journey, within: Stretch, read: Indication[]): Control[] {
  const signals = bySignal(run, read);
  const wasRaised = (balises: Indication[] = []) => balises.some((one) => raisedAfter(run, one.row) !== undefined);
  const meaningOf = (balises: Indication[] = []) => {
    const { means, aspect } = balises.findLast((one) => one.aspect) ?? balises[0] ?? {};
    // Aumento is offered only after the other aspects that an L1 may stand for.
    return means === "warning" && !aspect && wasRaised(balises) ? "caution" : means;
  };
  const isGuess = (i: number) =>
    signals[i].length === 1 &&
    signals[i][0].balise === "L1" &&
    !signals[i][0].aspect &&
    !settingAt(run, signals[i][0].row).fast &&
    !["previa", "stop"].includes(meaningOf(signals[i + 1]));
  return signals.flatMap((balises, i) => {
    const { row } = balises[0];
    const [means, before] = [meaningOf(balises), meaningOf(signals[i - 1])];
    const to = signals[i + 1]?.[0].row ?? within.to;
    const set = { ...settingAt(run, row), raised: wasRaised(balises) };
    const raised = wasRaised(signals[i - 1]);
    const control = (name: ControlName, from: number, until: number, speeds = CURVES[name](set)): Control => ({
      ...speeds,
      name,
      from,
      to: Math.min(until, within.to),
      since: from,
    });
    const briefly = (name: ControlName, speeds: Speeds) =>
      balises.map((one) => control(name, one.row, later(run, one.row, BRIEF_CONTROL_SECONDS), speeds));
    const turnout = before === "caution" ? briefly("turnout", CURVES.turnout({ ...set, raised })) : [];
    if (means === "clear") return turnout;
    if (means === "previa") return control("previa", row, rowAfter(run, row, PREVIA_REACH_M, to));
    if (means === "stop") {
      const next = signals.slice(i + 1).find((others) => meaningOf(others) !== "previa")?.[0];
      const until = next && (next.means === "stop" ? next.row : later(run, next.row, BRIEF_CONTROL_SECONDS));
      return control("passed", row, until ?? within.to);
    }
    if (means !== "warning") return [control(means, row, to), ...turnout];
    const own = control("warning", row, to);
    if (isGuess(i)) {
      const ended = run.logs("acknowledge") ? endOfRestriction(run, row, to, own.control.toKmh) : to;
      const pressed = run.events("acknowledge").includes(ended);
      return [{ ...own, to: pressed ? ended : to, guessed: true }, ...turnout];
    }
    if (before === "advance") {
      const [previa, foot] = balises;
      const curve = (atSignal: boolean) => CURVES.advanceThenWarning({ ...set, raised }, atSignal);
      const first = control("advanceThenWarning", previa.row, foot?.row ?? to, curve(false));
      return foot ? [first, control("advanceThenWarning", foot.row, to, curve(true))] : first;
    }
    const twice = before === "warning" && !isGuess(i - 1);
    if (!twice) return [own, ...turnout];
    return [{ ...own, since: signals[i - 1][0].row }, ...briefly("twoWarnings", CURVES.twoWarnings(set))];
  });
}

function crossingControls(run: Journey, { to }: Stretch, row: number): Control[] {
  const set = settingAt(run, row);
  const end = rowAfter(run, row, CROSSING_CONTROL_M, to);
  const slowed = rowDownTo(run, row, end, 30);
  return [
    { ...CURVES.crossing(set), name: "crossing", from: row, to: slowed, since: row },
    { ...CURVES.pastCrossing(set), name: "pastCrossing", from: slowed, to: end, since: row },
  ];
}

function restrictionControls(run: Journey, { to }: Stretch, pairs: number[]): Control[] {
  const nameOf = (row: number) => (run.events("L10").includes(row) ? "L10" : "L11");
  return pairs.flatMap((first, i) => {
    const row = pairs[i + 1];
    if (row === undefined || row === first || run.secondsBetween(first, row) > 3) return [];
    const set = settingAt(run, row);
    const kmh = RESTRICTION_PAIRS[`${nameOf(first)} ${nameOf(row)}`][Number(set.raised)];
    const end = endOfRestriction(run, row, rowAfter(run, row, LONGEST_RESTRICTION_M, to), kmh);
    return { ...CURVES.restriction(set, kmh), name: "restriction" as const, from: row, to: end, since: row };
  });
}

/** A control does not outlive a change of cab, and after a gap a balise may have been lost. Mode RAM has other curves. */
function unbrokenReading(run: Journey): Stretch[] {
  const reading = subtract(run.once(asfaReading), run.where("asfa_mode", "RAM", "BASICO_RAM", "MTO"));
  const lost = union(run.gaps.map(({ from, to }) => ({ from: from + 1, to: Math.max(to - 1, from + 2) })));
  return subtract(intersect(reading, run.course.legs), lost);
}

/** The controls that balises set. The start-up control lasts from switching on, or leaving BTS or MBRA, to a signal. */
export function baliseControlsOf(run: Journey): Control[] {
  if (asfaKind(run) !== "digital" || !run.hasBalises) return [];
  return unbrokenReading(run).flatMap((within) => {
    const inside = (row: number) => row >= within.from && row < within.to;
    const read = run.once(indicationsOf).filter(({ row, balise }) => balise && inside(row));
    const { from } = within;
    const fresh =
      run.stateAt("asfa", from - 1) === "off" || ["BTS", "MBRA"].includes(run.stateAt("asfa_mode", from - 1) ?? "");
    const start: Control = {
      ...CURVES.start(settingAt(run, from)),
      name: "start",
      from,
      to: read[0]?.row ?? within.to,
      since: from,
    };
    return [
      ...(fresh ? [start] : []),
      ...signalControls(run, within, read),
      ...asfaEvents(run, "L9")
        .filter(inside)
        .flatMap((row) => crossingControls(run, within, row)),
      ...restrictionControls(run, within, asfaEvents(run, "L10", "L11").filter(inside)),
    ].filter((control) => control.from < control.to);
  });
}

/** The flat controls that hold whatever the balises say: the train's type, and those of the modes that read none. */
export function modeControlsOf(run: Journey): Control[] {
  if (asfaKind(run) !== "digital") return [];
  const on = (name: ControlName, stretches: Stretch[]) =>
    subtract(stretches, run.where("asfa", "off")).map(
      ({ from, to }): Control => ({ ...CURVES[name](settingAt(run, from)), name, from, to, since: from }),
    );
  const typed = run.samples.asfa_type ? run.settings("asfa_type").filter(({ value }) => value) : [];
  return [
    ...on("clear", intersect(typed.length > 0 ? typed : [run.whole], unbrokenReading(run))),
    ...on("bts", run.where("asfa_mode", "BTS")),
    ...on("shunting", run.where("asfa_mode", "MBRA")),
  ];
}
