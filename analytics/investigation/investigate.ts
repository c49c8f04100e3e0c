import type { Sentence } from "../../model/phrase.ts";
import { inBoth, phrase } from "../../model/phrase.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import { validate } from "../../model/validate.ts";
import { CLEAR, type Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { numberText, pkLabel } from "../charts/words.ts";
import { driversOf } from "../queries/rows.ts";
import type { RunPage } from "../queries/shapes.ts";
import { readRunPage } from "../queries/stored-run.ts";
import { approachesOf } from "./approaches.ts";
import { iso, momentAt, nearest, passagesOf } from "./moments.ts";
import { earlierRuns, nearbyTrains, quantile } from "./others.ts";
import type { EarlierRuns, Incident, Investigation } from "./shapes.ts";
import { findSubject, incidentSchema } from "./subject.ts";
import { limitAt, timelineOf } from "./timeline.ts";

function comparison({ pk, speed, passages }: EarlierRuns): Sentence {
  const speeds = passages.flatMap((passage) => passage.speed ?? []);
  if (pk === null || speeds.length === 0) {
    return phrase("There is no earlier run to compare.", "No hay circulaciones anteriores con las que comparar.");
  }
  return inBoth((language) => {
    const [low, median, high] = [0, 0.5, 1].map((share) => numberText(quantile(speeds, share), language));
    const own = speed === null ? "?" : numberText(speed, language);
    return language === "es"
      ? `Las circulaciones anteriores (${speeds.length}) pasaron por el pk ${pkLabel(pk)} a entre ${low} y ${high} km/h, con mediana de ${median}; esta, a unos ${own} km/h.`
      : `Earlier runs (${speeds.length}) passed pk ${pkLabel(pk)} at ${low} to ${high} km/h, with a median of ${median}; this one at about ${own} km/h.`;
  });
}

function company(near: number, unplaced: number, km: number): Sentence {
  return {
    es: `Otros trenes guardados a menos de ${numberText(km, "es", 1)} km: ${near}.${unplaced ? ` En la línea, a distancia desconocida: ${unplaced}.` : ""}`,
    en: `Other stored trains within ${km} km: ${near}.${unplaced ? ` On the line, at a distance that is not known: ${unplaced}.` : ""}`,
  };
}

/** What one train did and was allowed around an instant, who else was near, and how earlier runs took the stretch. */
export async function investigate(store: Store, incident: Incident, lens: Lens = CLEAR): Promise<Investigation> {
  const wanted = validate(incidentSchema, incident, "investigation");
  const judged = await findSubject(store, wanted);
  const { run, focusMs } = judged;
  const { time, length } = run.samples;
  const fromMs = Math.max(time[0], focusMs - wanted.minutes * MINUTE_MS);
  const toMs = Math.min(time[length - 1], focusMs + wanted.minutes * MINUTE_MS);
  const period = { fromMs, focusMs, toMs };
  const page = (await readRunPage(store, lens, run.id, period)) as RunPage;
  const { trace } = page;
  const findings = page.findings.filter(({ start, end }) => Date.parse(start) <= toMs && Date.parse(end) >= fromMs);
  const focus = { ...momentAt(run, focusMs), limit: limitAt(trace, focusMs) };
  const approaches = approachesOf(judged, trace.ceiling);
  const late = approaches.filter((approach) => approach.late);

  const offFocus = (it: { time: string }): number => Math.abs(Date.parse(it.time) - focusMs);
  const drop = nearest(late, ({ entry }) => offFocus(entry));
  const compared = (drop && nearest(passagesOf(run, drop.pk), offFocus)) ?? focus;
  const stretch = trace.points.pk.filter((pk) => pk !== null);
  const [{ nearby, unplaced }, earlier] = await Promise.all([
    nearbyTrains(store, lens, judged, period, wanted.km),
    earlierRuns(store, lens, judged, { pk: compared.pk, ms: Date.parse(compared.time), stretch }),
  ]);
  const summary = [
    ...late.map(({ text }) => text),
    ...findings.filter(({ kind }) => kind === "violation").map(({ sentence }) => sentence),
    comparison(earlier),
    company(nearby.length, unplaced, wanted.km),
  ];
  return {
    ...page,
    findings,
    time_zone: trace.time_zone,
    focus,
    from: iso(fromMs),
    to: iso(toMs),
    ...lens.without(driversOf(run), { summary, approaches, timeline: timelineOf(judged, trace, period, lens) }),
    nearby,
    earlier,
  };
}
