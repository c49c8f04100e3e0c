/** Copies what a query may see out of the store, so that the query itself never runs in the store's database. */
import { join } from "node:path";
import { ASPECTS, EVENTS } from "../../model/channels.ts";
import { literalPath, type Sql, sqlOn, sqlText, withConnection } from "../../store/core/duckdb.ts";
import { samplePath } from "../../store/core/files.ts";
import type { Store } from "../../store/core/store.ts";
import { sampleSelectList, TEMPLATE_FILE } from "../../store/samples/layout.ts";
import { maskedSql, VIEWS, type ViewName } from "./views.ts";

export interface Snapshot {
  /** The statements that lay the views in an empty database. */
  views: string[];
  /** The only files that they read. */
  files: string[];
}

export interface SnapshotRequest {
  views: ViewName[];
  /** Where the copies go. */
  folder: string;
  pseudonym?: (driver: string) => string;
  signal: AbortSignal;
}

const parquet = (files: string[], options = ""): string =>
  `read_parquet([${files.map((file) => sqlText(literalPath(file))).join(", ")}], hive_partitioning = false${options})`;

async function layPseudonyms(sql: Sql, pseudonym: (driver: string) => string): Promise<void> {
  const [{ drivers }] = await sql.rows<{ drivers: string[] }>(
    `SELECT coalesce(list(driver), []) AS drivers
     FROM (SELECT driver FROM run_records UNION SELECT driver FROM finding_records UNION SELECT driver FROM driving_spells)
     WHERE driver IS NOT NULL`,
  );
  await sql.run("CREATE TEMP TABLE pseudonyms AS SELECT unnest($drivers) AS driver, unnest($pseudonyms) AS pseudonym", {
    drivers,
    pseudonyms: drivers.map((driver) => pseudonym(driver)),
  });
}

function samplesSql(files: string[], runs: string, pseudonyms: string | undefined): string {
  const all = `SELECT ${sampleSelectList("s")} FROM ${parquet(files, ", union_by_name = true, filename = true")} s
    SEMI JOIN ${runs} r ON r.id = s.run_id AND r.sample_file = parse_filename(s.filename)`;
  if (!pseudonyms) return all;
  // A recorder may write anything as an event or an aspect, a name too.
  const words = [...Object.keys(EVENTS), ...ASPECTS].map(sqlText).join(", ");
  const known = (column: string): string => `if(v.${column} NOT IN (${words}), 'other', v.${column}) AS ${column}`;
  return `SELECT v.* REPLACE (p.pseudonym AS driver, NULL::VARCHAR AS run, ${known("event")}, ${known("aspect")})
    FROM (${all}) v LEFT JOIN ${pseudonyms} p ON p.driver = v.driver`;
}

async function copyViews(sql: Sql, store: Store, { views, folder, pseudonym }: SnapshotRequest): Promise<Snapshot> {
  const snapshot: Snapshot = { views: [], files: [] };
  const copy = async (name: string, query: string): Promise<string> => {
    const file = join(folder, `${name}.parquet`);
    await sql.run(`COPY (${query}) TO ${sqlText(file)} (FORMAT parquet)`);
    snapshot.files.push(file);
    return parquet([file]);
  };
  if (pseudonym) await layPseudonyms(sql, pseudonym);
  for (const name of views) {
    const copied = await copy(name, pseudonym ? maskedSql(name, "pseudonyms") : VIEWS[name].sql);
    let query = `FROM ${copied}`;
    if (name === "samples") {
      const held = await sql.rows<{ file: string }>(`SELECT DISTINCT sample_file AS file FROM (${VIEWS.samples.sql})`);
      const files = [TEMPLATE_FILE, ...held.map(({ file }) => file)].map((file) => samplePath(store.folder, file));
      snapshot.files = snapshot.files.concat(files);
      query = samplesSql(files, copied, pseudonym && (await copy("pseudonyms", "FROM pseudonyms")));
    }
    snapshot.views.push(`CREATE VIEW ${name} AS ${query}`);
  }
  return snapshot;
}

/** All the views are of one moment. */
export function takeSnapshot(store: Store, request: SnapshotRequest): Promise<Snapshot> {
  return withConnection(store.database, async (connection) => {
    const interrupt = (): void => connection.interrupt();
    request.signal.addEventListener("abort", interrupt);
    try {
      await connection.run("BEGIN");
      return await copyViews(sqlOn(connection), store, request);
    } finally {
      request.signal.removeEventListener("abort", interrupt);
    }
  });
}
