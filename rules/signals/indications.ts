/** What the signals told the driver, in order: by their ASFA balises, by a recorded aspect, or by the signalling's log. */
import type { Aspect } from "../../model/channels.ts";
import { textAt } from "../../model/samples.ts";
import type { Journey } from "../journey/journey.ts";
import { metresRun } from "../journey/shift.ts";
import { asfaEvents } from "../journey/supervision.ts";
import { bisect } from "../kernels/stretches.ts";
import { aspectsFromLog } from "./aspect-log.ts";

export interface Sighting {
  row: number;
  aspect: Aspect;
  /** The figure on the signal's screen. */
  kmh?: number;
  fromLog?: boolean;
}

/** `previa` is the balise before a signal at stop. */
export type Meaning = "clear" | "conditional" | "advance" | "caution" | "warning" | "previa" | "stop";

export interface Indication extends Partial<Sighting> {
  row: number;
  means: Meaning;
  balise?: string;
}

const BALISES: Record<string, Meaning> = {
  L1: "warning",
  L2: "conditional",
  L3: "clear",
  L5: "advance",
  L6: "caution",
  L7: "previa",
  L8: "stop",
};

export const MEANINGS: Record<Aspect, Meaning> = {
  via_libre: "clear",
  anuncio_via_libre: "clear",
  via_libre_condicional: "conditional",
  preanuncio: "advance",
  anuncio_precaucion: "caution",
  anuncio_reduccion: "caution",
  anuncio_parada: "warning",
  anuncio_parada_inmediata: "warning",
  marcha_limitada: "stop",
  rebase_autorizado: "stop",
  parada: "stop",
};

/** The farthest that a previa lies before its signal (RCF 5AP1.1.4.2, item 10). */
export const PREVIA_REACH_M = 600;

/** Whether two rows are close enough to tell of one place. */
export function atOneSignal(run: Journey, a: number, b: number, withinM = 25): boolean {
  const seconds = Math.abs(run.secondsBetween(a, b));
  return seconds <= 2 || (seconds <= 60 && metresRun(run, Math.min(a, b), Math.max(a, b)) <= withinM);
}

/** The aspect of each signal passed, where it is known. The recording comes before the log. */
export function sightingsOf(run: Journey): Sighting[] {
  const { aspect, aspect_speed } = run.samples;
  const recorded: Sighting[] = run
    .marked("aspect")
    .map((row) => ({ row, aspect: textAt(aspect, row) as Aspect, kmh: aspect_speed?.[row] || undefined }));
  const logged = aspectsFromLog(run).filter(({ row }) => !recorded.some((one) => atOneSignal(run, one.row, row, 100)));
  if (logged.length === 0) return recorded;
  return [...recorded, ...logged.map((one) => ({ ...one, fromLog: true }))].sort((a, b) => a.row - b.row);
}

export function indicationsOf(run: Journey): Indication[] {
  const byRow = new Map<number, Indication>();
  for (const [balise, means] of Object.entries(BALISES))
    for (const row of asfaEvents(run, balise)) byRow.set(row, { row, means, balise });
  for (const { row, aspect, kmh, fromLog } of run.once(sightingsOf)) {
    if (!Object.hasOwn(MEANINGS, aspect)) continue;
    const balise = byRow.get(row)?.balise;
    // On older track an L1 stands for any restrictive aspect, so there the aspect says more than the balise.
    const means = balise && balise !== "L1" ? BALISES[balise] : MEANINGS[aspect];
    byRow.set(row, { row, means, balise, aspect, kmh, fromLog });
  }
  return [...byRow.values()].sort((a, b) => a.row - b.row);
}

/** The place in `indicationsOf` of the first indication on a row or after it. */
export function placeOfIndication(run: Journey, row: number): number {
  const all = run.once(indicationsOf);
  return bisect(0, all.length, (i) => all[i].row >= row);
}

/** Most runs meet only clear signals, and this says so without listing them. */
export function metRestriction(run: Journey): boolean {
  const balises = run.events("L1", "L2", "L5", "L6", "L7", "L8");
  return balises.length > 0 || run.once(sightingsOf).some(({ aspect }) => aspect !== "via_libre");
}
