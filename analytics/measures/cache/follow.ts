/** Keeps the mirrors of findings and travel up to date with the store. */
import type { DuckDBConnection } from "@duckdb/node-api";
import { turns } from "../../../model/turns.ts";
import { DECISIONS } from "../../../model/verdict.ts";
import { sqlOn, sqlText, withConnection } from "../../../store/core/duckdb.ts";
import type { Store } from "../../../store/core/store.ts";
import { FLEET_FINDINGS, TRAILING_RUNS } from "../../../store/views.ts";
import { FINDING_COLUMNS, findingsSql, keySql, TRAVEL, TRAVEL_COLUMNS } from "../relations.ts";
import { emptyMirror, readChanges, readNumbers, rowsByCode } from "./mirror.ts";
import { where } from "./rows.ts";

const named = <C extends string>(...columns: C[]) =>
  Object.fromEntries(columns.map((it) => [it, String(it)])) as Record<C, string>;

const FINDING_SOURCE = {
  stamps: "SELECT rowid AS place, hash(start, state) AS stamp FROM finding_records WHERE state <> 'earlier'",
  rows: findingsSql("state <> 'earlier'"),
  numbers: { key: keySql("id"), ...named("start_ms", "pk_start", "observed") },
  words: [...FINDING_COLUMNS, "repeats"] as const,
};

const TRAVEL_SOURCE = {
  stamps: `SELECT j.rowid AS place, hash(judged_at, distance_km, a.violations, t.leading_run_id,
      run_id IN (SELECT run_id FROM habits WHERE measure = 'share_driven')) AS stamp
    FROM judgements j LEFT JOIN ${FLEET_FINDINGS} a USING (run_id) LEFT JOIN ${TRAILING_RUNS} t USING (run_id)
    WHERE current AND run_id NOT IN (SELECT id FROM run_records WHERE NOT current)`,
  rows: TRAVEL,
  numbers: {
    key: keySql("run_id"),
    leading_key: keySql("leading_run_id"),
    ...named("start_ms", "end_ms", "distance_km", "assessed_km", "is_trailing", "assessed", "violations"),
    ...named("pk_min", "pk_max", "way"),
  },
  words: TRAVEL_COLUMNS,
};

const emptyCache = () => ({
  findings: emptyMirror(FINDING_SOURCE),
  travel: emptyMirror(TRAVEL_SOURCE),
  /** The rows that count, with those of one run together, so that runs can be counted as they pass. */
  findingRows: new Uint32Array() as Uint32Array,
  travelRows: new Uint32Array() as Uint32Array,
  /** For each finding, its place in `DECISIONS`. */
  status: new Uint8Array(),
  statusOfKey: new Map<number, number>(),
  /** The latest entry of the custody log that it reflects, and a stamp of the derived tables that no log follows. */
  seen: { logged: -1, derived: "" },
  /** The latest review that it reflects, and a digest of all up to it. */
  reviewed: { seq: 0, stamp: "" },
});

export type Cache = ReturnType<typeof emptyCache>;
const UNREVIEWED = DECISIONS.indexOf("unreviewed");

/** Above this many new reviews, one pass over the findings beats a search for each. */
const FEW_REVIEWS = 8;

function statusesOf({ statusOfKey }: Cache, keys: Float64Array): Uint8Array<ArrayBuffer> {
  const statuses = new Uint8Array(keys.length);
  for (let i = 0; i < keys.length; i++) statuses[i] = statusOfKey.get(keys[i]) ?? UNREVIEWED;
  return statuses;
}

/** The decisions since the last look; or all of them, `anew`, when retention has removed some. */
async function readReviews(connection: DuckDBConnection, { reviewed }: Cache) {
  const [{ known, ...latest }] = await sqlOn(connection).rows<Cache["reviewed"] & { known: string }>(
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

async function catchUp(connection: DuckDBConnection, cache: Cache): Promise<void> {
  const sql = sqlOn(connection);
  // One snapshot for all the reads. It ends with the connection.
  await sql.run("BEGIN");
  const [{ logged, moved, derived }] = await sql.rows<{ logged: number | null; moved: boolean; derived: string }>(
    `SELECT max(seq) AS logged, bool_or(kind NOT IN ('review', 'action')) AS moved,
       concat((SELECT bit_xor(hash(run_id, leading_run_id)) FROM trailing_runs), '/', (SELECT count(*) FROM runs_without_habits)) AS derived
     FROM custody_log WHERE seq > $logged`,
    { logged: cache.seen.logged },
  );
  const redrawn = derived !== cache.seen.derived;
  if (logged === null && !redrawn) return;
  const travel = moved || redrawn ? await readChanges(connection, TRAVEL_SOURCE, cache.travel) : undefined;
  const findings = moved || redrawn ? await readChanges(connection, FINDING_SOURCE, cache.findings) : undefined;
  const { key, status, anew, latest } = await readReviews(connection, cache);

  if (anew) cache.statusOfKey.clear();
  for (let i = 0; i < key.length; i++) cache.statusOfKey.set(key[i], status[i]);
  if (travel) {
    travel.apply();
    const { codes, values } = cache.travel.words.run_id;
    cache.travelRows = rowsByCode(codes, values.length);
  }
  if (findings) {
    cache.status = findings.apply()(cache.status, statusesOf(cache, findings.fresh.key));
    const { codes, values } = cache.findings.words.run_id;
    const rows = rowsByCode(codes, values.length);
    const repeats = cache.findings.words.repeats.codes;
    cache.findingRows = where(rows, (row) => repeats[row] === 0);
  }
  const keys = cache.findings.numbers.key;
  if (anew || key.length > FEW_REVIEWS) cache.status = statusesOf(cache, keys);
  else {
    for (let i = 0; i < key.length; i++) {
      for (let row = keys.indexOf(key[i]); row >= 0; row = keys.indexOf(key[i], row + 1)) cache.status[row] = status[i];
    }
  }
  Object.assign(cache, { seen: { logged: logged ?? cache.seen.logged, derived }, reviewed: latest });
}

const kept = new WeakMap<Store, { cache: Cache; inTurn: ReturnType<typeof turns> }>();

/** Up to date with every commit so far. Later changes leave what it gives as it is, but for newer reviews. */
export function cacheOf(store: Store, options: { distrust?: boolean } = {}): Promise<Cache> {
  const { cache, inTurn } = kept.get(store) ?? { cache: emptyCache(), inTurn: turns() };
  kept.set(store, { cache, inTurn });
  const copyOf = <M extends Cache["findings" | "travel"]>(mirror: M): M => ({
    ...mirror,
    numbers: { ...mirror.numbers },
    words: Object.fromEntries(Object.entries(mirror.words).map(([name, words]) => [name, { ...words }])),
  });
  return inTurn(async () => {
    if (options.distrust) cache.seen.logged = -1;
    await withConnection(store.database, (connection) => catchUp(connection, cache));
    return { ...cache, findings: copyOf(cache.findings), travel: copyOf(cache.travel) };
  });
}
