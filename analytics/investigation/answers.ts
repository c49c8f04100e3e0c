/** How each ready question is answered. */
import { codeOf, valueOfCode } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import { labelKey } from "../../model/label.ts";
import { phrase } from "../../model/phrase.ts";
import { textAt } from "../../model/samples.ts";
import { standsSql } from "../../model/verdict.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import { findLine } from "../../store/reference/places.ts";
import { reviewedRunsSql } from "../../store/views.ts";
import { momentAt, passagesOf, pkAt, speedAt } from "./moments.ts";
import { type AnswerRow, type Found, instantsOf, scanRuns } from "./scan.ts";

/** A question's own required parameters are there. */
export interface Given {
  line?: string;
  pk: number;
  above?: number;
  signal: string;
  metres?: number;
  driver: string;
  ltv: string;
  from?: string;
  to?: string;
}

const NEAR_A_SIGNAL_M = 1000;

export async function whoPassed(store: Store, { pk, above, ...given }: Given): Promise<Found> {
  return scanRuns(store, {
    line: await findLine(store, given.line),
    pks: [pk],
    days: given,
    above,
    look(run) {
      const passages = passagesOf(run, pk);
      if (passages.length > 0 && passages.every(({ speed }) => speed === null)) return undefined;
      return passages
        .filter(({ speed }) => above === undefined || (speed ?? 0) > above)
        .map(({ time, speed, row }) => ({ time, speed, row, track: textAt(run.samples.track, row) ?? null }));
    },
  });
}

export async function emergencyBrakes(store: Store, { metres = NEAR_A_SIGNAL_M, ...given }: Given): Promise<Found> {
  const line = await findLine(store, given.line);
  const signal = line.signals.find(({ id }) => labelKey(id) === labelKey(given.signal));
  if (!signal)
    throw new InputError(
      phrase("Line {line} has no signal {signal}", "La línea {line} no tiene la señal «{signal}»", {
        line: line.id,
        signal: given.signal,
      }),
      phrase("Check the line's `signals`.", "Compruebe las señales de la línea."),
    );
  const emergency = codeOf("brake", "emergency");
  return scanRuns(store, {
    line,
    pks: [signal.pk - metres / 1000, signal.pk + metres / 1000],
    days: given,
    look(run) {
      const { brake, brake_origin, time } = run.samples;
      if (!brake) return undefined;
      const onsets = [...brake.keys()].filter((row) => brake[row] === emergency && brake[row - 1] !== emergency);
      return onsets.flatMap((row) => {
        const moment = momentAt(run, time[row]);
        const distance_m = Math.round(Math.abs((moment.pk ?? Number.NaN) - signal.pk) * 1000);
        const origin = valueOfCode("brake_origin", brake_origin?.[row] ?? 0) ?? null;
        return distance_m <= metres ? { ...moment, row, distance_m, origin } : [];
      });
    },
  });
}

export async function driverHistory(store: Store, given: Given, lens: Lens): Promise<Found> {
  const time_zone = (await readLibrary(store)).lines[0]?.timezone ?? "UTC";
  // A relief driver is on record in the spells of driving, and not as the run's driver.
  const drove = "SELECT id, driver FROM runs UNION SELECT run_id, driver FROM driving_spells";
  const known = await store.rows<{ driver: string }>(`SELECT DISTINCT driver FROM (${drove}) WHERE driver NOT NULL`);
  const driver = known.find((it) => lens.driver(it.driver) === given.driver)?.driver;
  const rows = await store.rows<AnswerRow>(
    `SELECT r.id AS run_id, r.start AS time, r.train, r.vehicle, r.line, round(r.distance_km, 1) AS distance_km,
       r.reviewed_verdict AS verdict,
       count(f.id) FILTER (f.status = 'confirmed') AS confirmed, count(f.id) FILTER (f.status = 'unreviewed') AS unreviewed,
       count(f.id) FILTER (f.status IN ('dismissed', 'justified')) AS cleared,
       string_agg(DISTINCT f.rule, ', ' ORDER BY f.rule) FILTER ${standsSql("f.status")} AS rules
     FROM (${reviewedRunsSql()}) r LEFT JOIN findings f
       ON f.run_id = r.id AND f.driver = $driver AND f.kind = 'violation' AND f.responsible = 'driver'
     WHERE r.id IN (SELECT id FROM (${drove}) WHERE driver = $driver)
       AND r.start >= $from::TIMESTAMP AND r.start < $to::TIMESTAMP
     GROUP BY r.id, r.start, r.train, r.vehicle, r.line, r.distance_km, r.reviewed_verdict ORDER BY r.start DESC`,
    { driver, ...instantsOf(time_zone, given) },
  );
  return { time_zone, rows, notes: [] };
}

export async function throughLtv(store: Store, given: Given): Promise<Found> {
  const named = (await readLibrary(store)).ltvs.filter(({ id }) => id === given.ltv);
  if (named.length === 0)
    throw new InputError(
      phrase("There is no LTV {id}", "No existe la LTV «{id}»", { id: given.ltv }),
      phrase("Check its id.", "Compruebe su identificador."),
    );
  const lines = new Set(named.map(({ line }) => line));
  const line = await findLine(store, given.line ?? (lines.size === 1 ? named[0].line : undefined));
  const parts = named.filter((ltv) => labelKey(ltv.line ?? "") === labelKey(line.id));
  const violations = await store.rows<{ run_id: string }>(
    `SELECT run_id FROM findings WHERE limit_source = $ltv AND line = $line AND kind = 'violation'
       AND ${standsSql("status")}`,
    { ltv: given.ltv, line: line.id },
  );
  const found: Found[] = [];
  for (const ltv of parts) {
    const [low, high] = [ltv.pk_from, ltv.pk_to].sort((a, b) => a - b);
    const part = await scanRuns(store, {
      line,
      pks: [low, high],
      days: given,
      during: { from: ltv.valid_from, to: ltv.valid_to },
      look(run) {
        const { time, track } = run.samples;
        const inside = [...time.keys()].filter((row) => pkAt(run, row) >= low && pkAt(run, row) < high);
        // Sparse samples may fall on either side of it, and none inside.
        const row = inside[0] ?? passagesOf(run, low)[0]?.row;
        const onTrack = row === undefined ? undefined : textAt(track, row);
        if (row === undefined || (ltv.track && onTrack && onTrack !== ltv.track)) return [];
        const most = inside.reduce(
          (top, it) => Math.max(top, Number.isNaN(speedAt(run, it)) ? top : speedAt(run, it)),
          -1,
        );
        const facts = { track: onTrack ?? null, limit: ltv.speed, max_speed: most < 0 ? null : most };
        const standing = violations.filter(({ run_id }) => run_id === run.id).length;
        return [{ time: momentAt(run, time[row]).time, row, ...facts, violations: standing }];
      },
    });
    found.push(part);
  }
  const time_zone = line.timezone ?? "UTC";
  return { time_zone, rows: found.flatMap(({ rows }) => rows), notes: found.flatMap(({ notes }) => notes) };
}
