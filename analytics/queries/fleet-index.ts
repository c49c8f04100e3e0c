/** Every current run and finding, in memory, for the pages to filter and count. It follows the store by itself. */
import type { DuckDBConnection } from "@duckdb/node-api";
import { turns } from "../../model/turns.ts";
import { sqlOn, sqlText, withConnection } from "../../store/core/duckdb.ts";
import { ACROSS_RUNS } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { DECISIONS } from "../../store/reviews.ts";
import { emptyMirror, grown, keySql, readChanges, readNumbers } from "./mirror.ts";

const FINDINGS = {
  stamps: "SELECT rowid AS place, start AS stamp FROM finding_records WHERE state = 'current'",
  rows: "SELECT rowid AS place, * FROM finding_records WHERE state = 'current'",
  numbers: {
    key: keySql("id"),
    run: keySql("run_id"),
    start: "epoch_ms(start)",
    pk: "pk_start",
    observed: "observed",
    targetPk: "CASE WHEN rule = 'late-braking' THEN details ->> 'target_pk' END",
  },
  words: ["line", "train", "vehicle", "driver", "rule", "kind", "cause", "severity", "responsible", "limit_source"],
} as const;

const BREAKS_FLEET_RULE = `run_id IN (SELECT run_id FROM finding_records
  WHERE judgement = ${ACROSS_RUNS} AND state = 'current' AND kind = 'violation')`;

const RUNS = {
  stamps: `SELECT rowid AS place, hash(judged_at, distance_km, ${BREAKS_FLEET_RULE}) AS stamp FROM judgements
    WHERE current AND run_id NOT IN (SELECT id FROM run_records WHERE NOT current)`,
  rows: `SELECT j.rowid AS place, r.*, j.line, j.distance_km, j.assessed_km,
      if(${BREAKS_FLEET_RULE}, 'violations', j.verdict) AS verdict
    FROM judgements j JOIN run_records r ON r.id = j.run_id WHERE j.current AND r.current`,
  numbers: {
    key: keySql("id"),
    start: "epoch_ms(start)",
    end: 'epoch_ms("end")',
    pkMin: "pk_min",
    pkMax: "pk_max",
    sign: "sign(pk_end - pk_start)",
    distanceKm: "distance_km",
    assessedKm: "assessed_km",
  },
  words: ["id", "line", "train", "vehicle", "driver", "verdict"],
} as const;

const emptyIndex = () => ({
  runs: emptyMirror(RUNS),
  findings: emptyMirror(FINDINGS),
  /** For each finding, its place in `DECISIONS`. */
  status: new Uint8Array(),
  statusOfKey: new Map<number, number>(),
  /** The latest entry of the custody log that it reflects. */
  logged: -1,
  /** The latest review that it reflects, and a digest of all up to it. */
  reviewed: { seq: 0, stamp: "" },
});

export type FleetIndex = ReturnType<typeof emptyIndex>;
const UNREVIEWED = DECISIONS.indexOf("unreviewed");

/** Above this many new reviews, one pass over the findings beats a search for each. */
const FEW_REVIEWS = 8;

/** The places that hold, or once held, the findings with these keys. */
export function rowsOfKeys({ findings }: FleetIndex, keys: Iterable<number>): number[] {
  const { key } = findings.numbers;
  const rows: number[] = [];
  for (const one of keys) for (let row = key.indexOf(one); row >= 0; row = key.indexOf(one, row + 1)) rows.push(row);
  return rows;
}

function restate({ findings, status, statusOfKey }: FleetIndex, rows: ArrayLike<number>): void {
  const { key } = findings.numbers;
  for (let i = 0; i < rows.length; i++) status[rows[i]] = statusOfKey.get(key[rows[i]]) ?? UNREVIEWED;
}

/** The decisions since the last look; or all of them, `anew`, when retention has removed some. */
async function readReviews(connection: DuckDBConnection, { reviewed }: FleetIndex) {
  const [{ known, ...latest }] = await sqlOn(connection).rows<FleetIndex["reviewed"] & { known: string }>(
    `SELECT coalesce(max(seq), 0) AS seq, concat(bit_xor(hash(seq, reviewed_at))) AS stamp,
       concat(bit_xor(hash(seq, reviewed_at)) FILTER (seq <= $seq)) AS known FROM reviews`,
    { seq: reviewed.seq },
  );
  const anew = known !== reviewed.stamp;
  const read = await readNumbers(
    connection,
    { key: keySql("finding_id"), status: `list_position([${DECISIONS.map(sqlText)}], decision) - 1` },
    `FROM reviews WHERE seq > ${anew ? 0 : reviewed.seq} ORDER BY seq`,
  );
  return { ...read, anew, latest };
}

async function catchUp(connection: DuckDBConnection, index: FleetIndex): Promise<void> {
  const sql = sqlOn(connection);
  // One snapshot for all the reads. It ends with the connection.
  await sql.run("BEGIN");
  const [{ logged, moved }] = await sql.rows<{ logged: number | null; moved: boolean }>(
    "SELECT max(seq) AS logged, bool_or(kind <> 'review') AS moved FROM custody_log WHERE seq > $logged",
    { logged: index.logged },
  );
  if (logged === null) return;
  const placeRuns = moved && (await readChanges(connection, RUNS, index.runs));
  const placeFindings = moved && (await readChanges(connection, FINDINGS, index.findings));
  const { key, status, anew, latest } = await readReviews(connection, index);

  if (anew) index.statusOfKey.clear();
  for (let i = 0; i < key.length; i++) index.statusOfKey.set(key[i], status[i]);
  if (placeRuns) placeRuns();
  const fresh = placeFindings ? placeFindings() : new Uint32Array();
  index.status = grown(index.status, index.findings.live.length);
  if (anew || key.length > FEW_REVIEWS) restate(index, index.findings.all);
  else for (const rows of [fresh, rowsOfKeys(index, key)]) restate(index, rows);
  Object.assign(index, { logged, reviewed: latest });
}

const kept = new WeakMap<Store, { index: FleetIndex; inTurn: ReturnType<typeof turns> }>();

/** Up to date with every commit so far. It changes in place, so use it before the next `await`. */
export async function indexOf(store: Store, options: { distrust?: boolean } = {}): Promise<FleetIndex> {
  const state = kept.get(store) ?? { index: emptyIndex(), inTurn: turns() };
  kept.set(store, state);
  await state.inTurn(() => {
    if (options.distrust) state.index.logged = -1;
    return withConnection(store.database, (connection) => catchUp(connection, state.index));
  });
  return state.index;
}
