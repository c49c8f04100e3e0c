/** Finds the run and the instant that an investigation is about. */
import { InputError } from "../../model/errors.ts";
import { SEVERITIES } from "../../model/finding.ts";
import { phrase } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { DAY_MS, HOUR_MS, localText } from "../../model/time-zone.ts";
import { unroll } from "../../rules/path/unroll.ts";
import { sqlTexts } from "../../store/core/duckdb.ts";
import type { Store } from "../../store/core/store.ts";
import { laterVersions } from "../../store/lineage.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { findLine, sameLabel } from "../../store/reference/places.ts";
import { type JudgedRun, readRuns } from "../../store/runs.ts";
import { linesOn, type Way } from "../charts/way.ts";
import type { RunTimes } from "../queries/runs.ts";
import { recentRun, WITH_FIRST_LINE } from "../queries/stored-run.ts";
import { instantIn, type Wanted } from "./incident.ts";
import { iso, nearest, onWay, passagesOf } from "./moments.ts";

/** The investigated run laid out along its way: every `pk` of its rows and its reference data is a distance along it. */
export interface Subject extends JudgedRun {
  way: Way;
  focusMs: number;
}

/** A train that stopped this far short of a place is still the train at that place. */
const SHORT_KM = 1;

/** The instant at which a run was at a kilometre point of any of some lines, or nearest to it. */
function timeAtPlace(run: Run, firstLine: string, lines: string[], pk: number, aboutMs: number): number | undefined {
  const times = lines.flatMap((line) => {
    const there = onWay({ line, sections: [] }, run, firstLine);
    const passed = passagesOf(there, pk).map(({ time }) => Date.parse(time));
    if (passed.length > 0) return passed;
    const near = [...(there.samples.pk?.entries() ?? [])].filter(([, at]) => Math.abs(at - pk) <= SHORT_KM);
    const [row] = nearest(near, ([, at]) => Math.abs(at - pk)) ?? [];
    return row === undefined ? [] : run.samples.time[row];
  });
  return nearest(
    times.map((ms) => ({ ms })),
    ({ ms }) => Math.abs(ms - aboutMs),
  )?.ms;
}

async function findRun(store: Store, wanted: Wanted): Promise<string> {
  const { train, vehicle, time, pk } = wanted;
  if (!time || (!train && !vehicle && pk === undefined)) {
    throw new InputError(
      phrase("There is nothing to look for", "No hay nada que buscar"),
      phrase(
        "Give a time with a train, a vehicle or a pk; or give a run.",
        "Indique una hora con un tren, un vehículo o un PK, o parta de una circulación.",
      ),
    );
  }
  const line = wanted.line || (!train && !vehicle) ? (await findLine(store, wanted.line)).id : undefined;
  const zones = new Map((await readLibrary(store)).lines.map(({ id, timezone }) => [id, timezone]));
  const roughMs = instantIn("UTC", time);
  const rows = await store.rows<{ id: string; first_line: string; line: string; start: string; end: string }>(
    `SELECT id, first_line, line, start, "end" FROM (${WITH_FIRST_LINE})
     WHERE "end" >= $from::TIMESTAMP AND start <= $to::TIMESTAMP AND ($line IS NULL OR line = $line)
       AND ${sameLabel("train", "$train")} AND ${sameLabel("vehicle", "$vehicle")}
       AND ($pk IS NULL OR $pk::DOUBLE BETWEEN pk_min - ${SHORT_KM} AND pk_max + ${SHORT_KM}) ORDER BY id`,
    { from: iso(roughMs - 2 * DAY_MS), to: iso(roughMs + 2 * DAY_MS), line, train, vehicle, pk },
  );
  const runs = rows.map((row) => {
    const zone = zones.get(row.first_line) ?? "UTC";
    const ms = instantIn(zone, time);
    return { ...row, zone, ms, offMs: Math.max(0, Date.parse(row.start) - ms, ms - Date.parse(row.end)) };
  });
  const around = runs.filter(({ offMs }) => offMs <= HOUR_MS);
  for (const it of around) {
    if (pk === undefined) break;
    const [run] = await readRuns(store, [it.id]);
    it.offMs = Math.abs((timeAtPlace(run, it.first_line, [it.line], pk, it.ms) ?? Number.POSITIVE_INFINITY) - it.ms);
  }
  const best = nearest(around, ({ offMs }) => offMs);
  if (best && best.offMs <= HOUR_MS) return best.id;
  const next = nearest(runs, ({ offMs }) => offMs);
  throw new InputError(
    phrase(
      "No stored run matches within an hour of that time",
      "Ninguna circulación guardada coincide a menos de una hora",
    ),
    next
      ? phrase(
          "The nearest is run {id}, which began at {time} ({zone}).",
          "La más próxima es la circulación {id}, que empezó el {time} ({zone}).",
          { id: next.id, time: localText(next.zone, Date.parse(next.start)), zone: next.zone },
        )
      : phrase(
          "Check the date, and that the recording was ingested.",
          "Compruebe la fecha y que el registro está guardado.",
        ),
  );
}

/** A run that was read again may have become others. Of those, the one nearest in time. */
async function currentRun(store: Store, id: string, time?: string): Promise<string> {
  const later = await store.rows<{ version: string }>(laterVersions("run", "SELECT $id"), { id });
  if (later.length === 1) return id;
  const versions = await store.rows<RunTimes>(
    `SELECT id, start, "end" FROM run_records WHERE current AND id IN ${sqlTexts(later.map((it) => it.version))} ORDER BY start`,
  );
  const ms = time ? instantIn("UTC", time) : 0;
  return nearest(versions, ({ start, end }) => Math.max(0, Date.parse(start) - ms, ms - Date.parse(end)))?.id ?? id;
}

/** A place comes before a time; with neither, the run's worst finding is the focus. */
function focusOf({ run, reference, judgement }: JudgedRun, lines: string[], { time, pk }: Wanted): number {
  const times = run.samples.time;
  const given = time === undefined ? undefined : instantIn(reference.line.timezone ?? "UTC", time);
  if (pk !== undefined) {
    const there = timeAtPlace(run, reference.line.id, lines, pk, given ?? times[0]);
    if (there !== undefined) return there;
    throw new InputError(
      phrase("Run {id} never came near pk {pk}", "La circulación {id} no se acercó al PK {pk}", { id: run.id, pk }),
      phrase("Check the pk and the line.", "Compruebe el PK y la línea."),
    );
  }
  if (given !== undefined) return Math.min(Math.max(given, times[0]), times[times.length - 1]);
  const worst = nearest(
    judgement.findings,
    ({ kind, severity }) => (kind === "violation" ? 0 : SEVERITIES.length) - SEVERITIES.indexOf(severity),
  );
  return worst ? Date.parse(worst.start) : times[times.length - 1];
}

export async function findSubject(store: Store, wanted: Wanted): Promise<Subject> {
  const id = wanted.run ? await currentRun(store, wanted.run, wanted.time) : await findRun(store, wanted);
  const judged = await recentRun(store, id);
  if (!judged)
    throw new InputError(
      phrase("There is no run {id}", "No existe la circulación {id}", { id }),
      phrase("Check its id.", "Compruebe su identificador."),
    );
  const { run, reference, sections } = unroll(judged.run, judged.reference);
  const way = { line: judged.reference.line.id, sections };
  const lines = wanted.line && wanted.pk !== undefined ? [(await findLine(store, wanted.line)).id] : linesOn(way);
  return { run, reference, judgement: judged.judgement, way, focusMs: focusOf(judged, lines, wanted) };
}
