import { simulateDay } from "../../../fixtures/network/day.ts";
import { seeded } from "../../../fixtures/random.ts";
import { assembleRuns } from "../../../ingest/assemble/assemble.ts";
import { lineSchema } from "../../../model/line.ts";
import { scaleOf } from "../../../model/network/scale.ts";
import { textAt } from "../../../model/samples.ts";
import { checkRun } from "../../../pipeline/judging/check.ts";
import { libraryOf } from "../../../store/reference/library.ts";
import { createResolver } from "../../../store/reference/resolver.ts";
import { recording, START } from "../assemble/support.ts";

export const lineOf = (id, limit, [from, to], stations = [], more = {}) =>
  lineSchema.parse({
    id,
    timezone: "Europe/Madrid",
    speeds: [{ from, to, limit }],
    stations: stations.map((pk) => ({ name: `${id}${pk}`, pk })),
    ...more,
  });

export const dayOn = (ways, more = {}, seed = 1) =>
  simulateDay(
    { startMs: START, services: ways.map((way, k) => ({ train: `${100 + k}`, way })), ...more },
    seeded(seed),
  );

/** As a recorder of speed and a counter logs a day. */
export function counted(moments, wheel = 1, everyS = 2) {
  const kept = moments.filter((_, second) => second % everyS === 0);
  return {
    length: kept.length,
    time: Float64Array.from(kept, ({ timeMs }) => timeMs),
    speed: Float64Array.from(kept, ({ kmh }) => Math.round(kmh * wheel * 10) / 10),
    odometer: Float64Array.from(kept, ({ ranM }) => Math.round(7000 + ranM * wheel)),
  };
}

export function checked(samples, library, settings = {}) {
  const resolver = createResolver(libraryOf(library), { train: { length: 100 } });
  return assembleRuns([recording(samples, { settings })], resolver).runs.map((run) => checkRun(run, resolver));
}

/** Of the moving rows on known lines: the share that was placed, and the share placed further off than it says. */
export function against(moments, results) {
  const truth = new Map(moments.map((moment) => [moment.timeMs, moment]));
  let [moving, placed, wrong] = [0, 0, 0];
  for (const { run, reference } of results) {
    const { time, pk, pk_error, line } = run.samples;
    time.forEach((timeMs, row) => {
      const moment = truth.get(timeMs);
      if (moment.kmh === 0 || !moment.line) return;
      moving++;
      if (!Number.isFinite(pk?.[row])) return;
      placed++;
      const [id, reachKm] = [textAt(line, row) ?? reference.line.id, ((pk_error?.[row] || 0) + 2) / 1000];
      const own = [reference.line, ...(reference.lines ?? [])].find((it) => it.id === id);
      const km = scaleOf(own).placesOf(pk[row])[0];
      const over = (a, aKm, b, bKm) =>
        (a.junctions ?? [])
          .filter((it) => it.line === b.id)
          .map(
            (it) => Math.abs(scaleOf(a).listedAt(it.pk)[0] - aKm) + Math.abs(scaleOf(b).listedAt(it.line_pk)[0] - bKm),
          );
      const ways = [...over(own, km, moment.line, moment.km), ...over(moment.line, moment.km, own, km)];
      if (Math.min(id === moment.line.id ? Math.abs(km - moment.km) : Infinity, ...ways) > reachKm) wrong++;
    });
  }
  return { placed: placed / moving, wrong: wrong / moving };
}

export const violations = (results) =>
  results.flatMap(({ judgement }) => judgement.findings).filter(({ kind }) => kind === "violation");
export const notes = (results, kind) =>
  results.flatMap(({ run }) => run.quality.filter((note) => note.kind === kind).map(({ message }) => message));
