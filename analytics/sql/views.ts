/** The relations that users' SQL can name. docs/sql.md describes each column. */
import { LOSS_NOTES } from "../../pipeline/stream/losses.ts";
import { LATEST_ACTIONS } from "../../store/actions.ts";
import { sqlText } from "../../store/core/duckdb.ts";
import { reviewedRunsSql, TRAILING_RUNS } from "../../store/views.ts";

interface View {
  /** Over the store's own tables. */
  sql: string;
  /** Has a `driver` column. */
  drivers?: true;
  /** Text that may quote the row's own driver, as from an order's reference. */
  quoting?: string[];
  /** Free text that may name a person, which is NULL for whoever sees pseudonyms. */
  personal?: string[];
}

const listOf = (fields: Record<string, string>): string => sqlText(JSON.stringify([fields]));
const NOTES = listOf({
  kind: "VARCHAR",
  message: "VARCHAR",
  message_es: "VARCHAR",
  start: "TIMESTAMP",
  end: "TIMESTAMP",
});
const LTVS = listOf({
  id: "VARCHAR",
  line: "VARCHAR",
  track: "VARCHAR",
  pk_from: "DOUBLE",
  pk_to: "DOUBLE",
  speed: "DOUBLE",
  valid_from: "TIMESTAMPTZ",
  valid_to: "TIMESTAMPTZ",
  head_only: "BOOLEAN",
  condition: "VARCHAR",
  note: "VARCHAR",
});

export const VIEWS = {
  runs: { sql: `SELECT * EXCLUDE (assessed) FROM (${reviewedRunsSql()})`, drivers: true, personal: ["name"] },
  findings: { sql: "FROM findings", drivers: true, quoting: ["limit_source", "sentence_es", "sentence_en", "details"] },
  /** Samples are too many to copy, so this only says which file holds each run. */
  samples: { sql: "SELECT id, sample_file FROM run_records WHERE current" },
  run_lines: {
    sql: `SELECT l.run_id, l.line, l.distance_km, l.assessed_km, if(t.run_id IS NULL, l.distance_km, 0) AS train_km
      FROM run_lines l JOIN judgements j ON j.run_id = l.run_id AND j.number = l.judgement AND j.current
      JOIN run_records r ON r.id = l.run_id AND r.current LEFT JOIN ${TRAILING_RUNS} t ON t.run_id = l.run_id`,
  },
  not_assessed: { sql: "FROM not_assessed" },
  quality: {
    sql: `SELECT run_id, n.* FROM (
      SELECT r.id AS run_id, unnest(from_json(r.quality, ${NOTES}) || from_json(j.quality, ${NOTES})) AS n
      FROM run_records r JOIN judgements j ON j.run_id = r.id WHERE r.current AND j.current)
      UNION ALL BY NAME ${LOSS_NOTES}`,
    personal: ["message", "message_es"],
  },
  reviews: { sql: "FROM reviews", personal: ["reason", "driver_account", "reviewer"] },
  actions: {
    sql: `SELECT * EXCLUDE (seq) FROM (${LATEST_ACTIONS})`,
    personal: ["description", "owner", "closure", "recorded_by"],
  },
  ltvs: {
    sql: `SELECT l.* REPLACE (timezone('UTC', l.valid_from) AS valid_from, timezone('UTC', l.valid_to) AS valid_to,
        coalesce(l.head_only, false) AS head_only)
      FROM (SELECT unnest(from_json(d.body, ${LTVS})) AS l
        FROM reference_records r JOIN documents d ON d.id = r.document WHERE r.current AND r.kind = 'ltvs')`,
    personal: ["note"],
  },
  originals: {
    sql: `SELECT r.run_id, r.source, o.* FROM (
        SELECT id AS run_id, generate_subscripts(originals, 1) - 1 AS source, unnest(originals) AS sha256
        FROM run_records WHERE current) r
      JOIN originals o USING (sha256)`,
    personal: ["name", "sha256"],
  },
  open_runs: { sql: "SELECT * EXCLUDE (source) FROM open_runs", personal: ["name", "findings"] },
  losses: { sql: "FROM stream_losses" },
  run_losses: { sql: "FROM run_losses WHERE run_id IN (SELECT id FROM runs)" },
  custody_log: { sql: "FROM custody_log", personal: ["actor", "subject", "digest", "hash"] },
} satisfies Record<string, View>;

export type ViewName = keyof typeof VIEWS;
export const VIEW_NAMES = Object.keys(VIEWS) as ViewName[];

/** A view as seen by whoever may not see drivers. `pseudonyms` is a table of `driver` and `pseudonym`. */
export function maskedSql(name: ViewName, pseudonyms: string): string {
  const { sql, drivers, personal = [], quoting = [] }: View = VIEWS[name];
  const replaced = personal.map((column) => `NULL::VARCHAR AS ${column}`);
  if (drivers) replaced.push("p.pseudonym AS driver");
  // A short number would match speeds, and replacing those would give it away.
  const distinctive = "regexp_matches(v.driver, '\\pL.*\\d|\\d.*\\pL|.{5}')";
  for (const column of quoting) {
    replaced.push(`if(${distinctive}, replace(v.${column}, v.driver, p.pseudonym), v.${column}) AS ${column}`);
  }
  if (replaced.length === 0) return sql;
  const join = drivers ? `LEFT JOIN ${pseudonyms} p ON p.driver = v.driver` : "";
  return `SELECT v.* REPLACE (${replaced.join(", ")}) FROM (${sql}) v ${join}`;
}
