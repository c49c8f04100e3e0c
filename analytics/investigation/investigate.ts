import { setImmediate } from "node:timers/promises";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { MINUTE_MS } from "../../model/time-zone.ts";
import { validate } from "../../model/validate.ts";
import { CLEAR, type Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { currentVersions } from "../../store/lineage.ts";
import { kmOn } from "../charts/way.ts";
import { driversOf } from "../queries/rows.ts";
import type { RunPage } from "../queries/shapes.ts";
import { readRunPage } from "../queries/stored-run.ts";
import { approachesOf } from "./approaches.ts";
import { readCase } from "./cases.ts";
import { earlierRuns } from "./earlier.ts";
import { incidentSchema, type Wanted } from "./incident.ts";
import { iso, momentAt, nearest, passagesOf, placed } from "./moments.ts";
import { nearbyTrains } from "./nearby.ts";
import type { Case, Incident, Investigation } from "./shapes.ts";
import { findSubject } from "./subject.ts";
import { summaryOf } from "./summary.ts";
import { limitAt, timelineOf } from "./timeline.ts";
import { trafficOf } from "./traffic.ts";

async function savedCase(store: Store, lens: Lens, { case: id, ...rest }: Incident): Promise<Case | undefined> {
  if (id === undefined) return undefined;
  if (Object.values(rest).some((value) => value !== undefined))
    throw new InputError(
      phrase("A case has its own run, moment and clocks", "Un caso tiene su propia circulación, instante y relojes"),
      phrase("Give the case alone.", "Indique solo el caso."),
    );
  const saved = await readCase(store, lens, id);
  if (saved) return saved;
  throw new InputError(
    phrase("There is no case {id}", "No existe el caso {id}", { id }),
    phrase("Look for it in the list of cases.", "Búsquelo en la lista de casos."),
  );
}

/** In seconds, by the id that each run has today. */
async function offsetsOf(store: Store, ownId: string, { offset = [] }: Wanted): Promise<Record<string, number>> {
  const given = new Map(offset.flatMap(([id, seconds]) => (seconds === 0 ? [] : [[id || ownId, seconds]])));
  if (given.size === 0) return {};
  const ids = [...given.keys()];
  const versions = await store.rows<{ id: string; version: string }>(currentVersions("run", "SELECT unnest($ids)"), {
    ids,
  });
  const unknown = ids.find((id) => id !== ownId && !versions.some((it) => it.id === id));
  if (unknown && (await store.rows("FROM custody_log WHERE subject = $unknown LIMIT 1", { unknown })).length === 0)
    throw new InputError(
      phrase(
        "An offset is given for run {unknown}, which is not stored",
        "Se indica un desfase para la circulación {unknown}, que no está guardada",
        { unknown },
      ),
      phrase("Check its id.", "Compruebe su identificador."),
    );
  return Object.fromEntries(versions.map(({ id, version }) => [version, given.get(id) as number]));
}

/** What one train did and was allowed around an instant, who else was near, and how earlier runs took the stretch. */
export async function investigate(store: Store, incident: Incident, lens: Lens = CLEAR): Promise<Investigation> {
  const asked = validate(incidentSchema, incident, "investigation");
  const saved = await savedCase(store, lens, incident);
  const wanted = saved ? validate(incidentSchema, saved.incident, "case") : asked;
  const { minutes, km } = wanted;
  const subject = await findSubject(store, wanted);
  const { run, way, focusMs } = subject;
  const { time, length } = run.samples;
  const fromMs = Math.max(time[0], focusMs - minutes * MINUTE_MS);
  const toMs = Math.min(time[length - 1], focusMs + minutes * MINUTE_MS);
  const period = { fromMs, focusMs, toMs };
  const offsets = await offsetsOf(store, run.id, wanted);
  const clocks = (id: string): number => Math.round((offsets[id] ?? 0) * 1000);

  const page = (await readRunPage(store, lens, run.id, period)) as RunPage;
  const { trace, run: own } = page;
  // A run with thousands of findings makes each step long, so other requests are let in between them.
  await setImmediate();
  const findings = page.findings.filter(({ start, end }) => Date.parse(start) <= toMs && Date.parse(end) >= fromMs);
  const approaches = approachesOf(subject, trace.ceiling, findings);
  const offFocus = (it: { time: string }): number => Math.abs(Date.parse(it.time) - focusMs);
  const drop = nearest(
    approaches.filter(({ late }) => late),
    ({ entry }) => offFocus(entry),
  );
  const dropKm = drop ? kmOn(way, drop) : null;
  const compared = (dropKm !== null && nearest(passagesOf(run, dropKm), offFocus)) || momentAt(run, focusMs);
  const [others, earlier] = await Promise.all([
    nearbyTrains(store, lens, subject, { own, period, km, findings, clocks, shifted: Object.keys(offsets) }),
    earlierRuns(store, lens, subject, { km: compared.pk, ms: Date.parse(compared.time), stretch: trace.points.pk }),
  ]);
  const nearby = others.nearby.map(({ rows, sharings, ...train }) => train);
  const traffic = await trafficOf(store, subject, others.nearby, { own, trace, period, km, clocks });
  const timeline = await timelineOf(subject, { trace, findings, period, lens, offsetMs: clocks(run.id) });
  const offset = Object.entries(offsets).map((pair) => pair.join(":"));
  return {
    ...page,
    findings,
    time_zone: trace.time_zone,
    focus: { ...placed(way, momentAt(run, focusMs)), limit: limitAt(trace, focusMs) },
    from: iso(fromMs),
    to: iso(toMs),
    ...lens.without(driversOf(run), {
      summary: summaryOf({ trace, findings, approaches, nearby, earlier }, others.unplaced, km),
      approaches,
      timeline,
    }),
    nearby,
    unplaced: others.unplaced,
    earlier,
    traffic,
    offsets,
    incident: { run: run.id, time: iso(focusMs), minutes, km, ...(offset.length > 0 && { offset: offset.join() }) },
    ...(saved && {
      case: {
        ...saved,
        notes: saved.notes.map((note) => ({ ...note, ...placed(way, momentAt(run, Date.parse(note.time))) })),
      },
    }),
  };
}
