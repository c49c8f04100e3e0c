/** Which signalling had force, and which equipment watched the train. */
import { clip, intersect, type Stretch, stretchAt, subtract, union } from "../kernels/stretches.ts";
import type { Journey } from "./journey.ts";
import { showingCabLimit, withoutTransmission } from "./states.ts";

export function underEtcs(run: Journey): Stretch[] {
  const stated = run.where("protection", "ERTMS_L2", "ERTMS_L1");
  return stated.length > 0 ? stated : run.where("etcs_mode", "FS", "AD", "OS", "SR", "SH", "LS", "TR", "PT");
}

/** The rows on which the cab's limit is in force. The channel holds its last value after cab signalling has ended. */
export function underCabSignalling(run: Journey): Stretch[] {
  const stated = union([...run.where("regime", "BCA"), ...run.where("protection", "LZB"), ...run.once(underEtcs)]);
  if (stated.length > 0 || !run.samples.cab_limit) return stated;
  const ended = withoutTransmission(run, "bca_end", "bca_transmission_lost");
  const shown = subtract(showingCabLimit(run), ended, run.where("regime", "BAS", "EVB"), run.where("bca", "off"));
  return intersect(shown, run.where("protection", undefined));
}

/** Lineside signals give way to the cab under BCA, and under ETCS in full supervision (RCF 5AN1.1.1.2). */
export function cabPrevails(run: Journey): Stretch[] {
  const etcs = run.once(underEtcs);
  if (etcs.length === 0) return run.where("regime", "BCA");
  const fully = subtract(run.where("etcs_mode", "FS", "AD", undefined), run.where("movement", "shunting", "on_sight"));
  return union([...subtract(run.where("regime", "BCA"), etcs), ...intersect(etcs, fully)]);
}

/** The rows on which lineside signals surely have force. */
export function underLineside(run: Journey): Stretch[] {
  const maybeBca = run.assumptions.unrecorded.regime.includes("BCA") ? run.where("regime", undefined) : [];
  return subtract([run.whole], run.once(cabPrevails), maybeBca);
}

/** The rows on which ASFA reads its balises. */
export function asfaReading(run: Journey): Stretch[] {
  const inhibited = [run.once(cabPrevails), run.where("asfa", "off"), run.where("asfa_mode", "BTS", "MBRA", "EXT")];
  return subtract([run.whole], ...inhibited);
}

export function asfaEvents(run: Journey, ...names: string[]): number[] {
  const reading = run.once(asfaReading);
  return run.events(...names).filter((row) => stretchAt(reading, row));
}

/** Undefined where the recording has neither the selector of the one nor the mode, type or curves of the other. */
export function asfaKind({ samples }: Journey): "digital" | "analogue" | undefined {
  if (samples.asfa_mode || samples.asfa_type || samples.asfa_vc) return "digital";
  return samples.asfa_selector && "analogue";
}

/** How late an event may be stamped. A recorder that writes a row when something happens is not late, however seldom it writes. */
export const stampLagS = ({ traits, timing }: Journey): number =>
  traits.steady ? timing.eventStepS : Math.min(1, timing.eventStepS);

/** The row on which an emergency brake came on that may be the protection's, between two times after a row. */
export function equipmentBrakeAfter(run: Journey, row: number, fromSeconds: number, toSeconds: number) {
  const slackS = stampLagS(run) + 2 * run.timing.stampErrorS;
  const within = {
    from: run.rowAt(run.time[row] + (fromSeconds - slackS) * 1000),
    to: run.rowAt(run.time[row] + (toSeconds + slackS) * 1000 + 1),
  };
  const applied = run.where("brake", "emergency");
  return clip(applied, within).find(({ from }) => {
    const origin = run.stateAt("brake_origin", from) ?? "asfa";
    return stretchAt(applied, from)?.from === from && (origin === "asfa" || origin === "cab_signalling");
  })?.from;
}

/** The rows on which no protection system was at work, where the block asks for one. */
export const unprotected = (run: Journey): Stretch[] =>
  subtract(
    union([
      ...run.where("protection", "none"),
      ...intersect(run.where("asfa", "off"), run.where("protection", undefined, "ASFA")),
    ]),
    run.once(underCabSignalling),
    run.where("regime", "BT_DEGRADED", "EVB"),
  );

/** Whether the recording shows that the train never ran under cab signalling, and does not merely leave it open. */
export function neverInCab(run: Journey): boolean {
  if (run.once(underCabSignalling).length > 0) return false;
  if (run.where("regime", undefined).length === 0) return true;
  const lineside = run.hasBalises || run.samples.protection !== undefined || asfaKind(run) !== undefined;
  return lineside && !run.assumptions.unrecorded.regime.includes("BCA");
}
