/** A national fleet's records in seconds: a simulated month is ingested, and copied into the years after it. */

import { simulateFleet } from "../fixtures/fleet.ts";
import { ingest } from "../pipeline/ingest/ingest.ts";
import { openStore } from "../store/open.ts";
import { saveLibrary } from "../store/reference/catalogue.ts";

const SIMULATED_RUNS = 200;
const FINDINGS_PER_RUN = 10;
const ACTIONS = 2000;

const COPY = `
CREATE TEMP TABLE copies AS
SELECT n, r.id AS model, substr(sha256('run' || n), 1, 20) AS id, 'V-' || hash(n, 1) % 1500 AS vehicle,
  'D-' || hash(n, 2) % 5000 AS driver, (hash(n, 3) % 4000)::VARCHAR AS train,
  to_days((32 + n * 730 // $runs)::INTEGER) AS later
FROM range($runs) t(n) JOIN (SELECT id, row_number() OVER () - 1 AS k, count(*) OVER () AS m FROM run_records) r
  ON k = n % m ORDER BY n`;

const FINDINGS = `
INSERT INTO finding_records
WITH models AS (SELECT *, row_number() OVER (PARTITION BY line) - 1 AS k FROM finding_records),
  counts AS (SELECT line, count(*) AS m FROM finding_records GROUP BY line),
  wanted AS (
    SELECT c.*, j.line AS on_line, r.start AS began, r.pk_min + (r.pk_max - r.pk_min) * (hash(n, i) % 1000) / 1000 AS pk,
      i, hash(i, n) % m AS pick
    FROM copies c JOIN run_records r ON r.id = c.model JOIN judgements j ON j.run_id = c.model JOIN counts USING (line),
      range(${FINDINGS_PER_RUN}) t(i))
SELECT f.* EXCLUDE (k) REPLACE (substr(sha256(w.id || i), 1, 20) AS id, w.id AS run_id, w.train AS train,
  w.vehicle AS vehicle, w.driver AS driver, began + later + to_minutes(i) AS start,
  began + later + to_minutes(i + 1) AS "end", pk AS pk_start, pk + f.pk_end - f.pk_start AS pk_end)
FROM wanted w JOIN models f ON f.line = on_line AND k = pick ORDER BY n, i`;

const REST = `
INSERT INTO run_records SELECT r.* REPLACE (c.id AS id, c.train AS train, c.vehicle AS vehicle, c.driver AS driver,
  r.start + later AS start, r."end" + later AS "end") FROM copies c JOIN run_records r ON r.id = c.model ORDER BY n;
INSERT INTO judgements SELECT j.* REPLACE (c.id AS run_id, 'violations' AS verdict, ${FINDINGS_PER_RUN} AS violations)
  FROM copies c JOIN judgements j ON j.run_id = c.model ORDER BY n;
INSERT INTO run_lines SELECT l.* REPLACE (c.id AS run_id) FROM copies c JOIN run_lines l ON l.run_id = c.model ORDER BY n;
INSERT INTO habits SELECT h.* REPLACE (c.id AS run_id, c.driver AS driver, time_ms + 1000 * epoch(later) AS time_ms)
  FROM copies c JOIN habits h ON h.run_id = c.model ORDER BY n;
INSERT INTO reviews BY NAME SELECT row_number() OVER () AS seq, id AS finding_id,
  ['confirmed', 'dismissed', 'justified'][1 + rowid % 3] AS decision, 'Simulated' AS reason, 'benchmark' AS reviewer,
  "end" AS reviewed_at FROM finding_records WHERE hash(id) % 4 = 0;
INSERT INTO action_records SELECT row_number() OVER () AS seq, 'A-' || seq, [id], '1.1.5', 'Simulated', 'benchmark', day,
  if(seq % 10 > 0, day, NULL), if(seq % 10 > 0, 'Simulated', NULL), 'benchmark', "end"
  FROM (SELECT *, strftime("end", '%Y-%m-%d') AS day FROM finding_records ORDER BY hash(id) LIMIT ${ACTIONS});
INSERT INTO custody_log SELECT (SELECT max(seq) FROM custody_log) + row_number() OVER (), '2026-01-01', 'benchmark', kind, id,
  sha256(id), sha256(kind || id) FROM (
    SELECT 'run' AS kind, id FROM copies UNION ALL SELECT 'judgement', id FROM copies UNION ALL SELECT 'review', finding_id FROM reviews
    UNION ALL SELECT 'action', id FROM action_records);
DROP TABLE copies`;

/** A quarter of the findings are reviewed. Gives the runs that have samples: the copies have none. */
export async function buildLargeStore(folder: string, runs: number): Promise<string[]> {
  const { runs: simulated, ...library } = simulateFleet({ seed: 6, runs: SIMULATED_RUNS, faultShare: 0.8 });
  const store = await openStore(folder, { create: true });
  try {
    await saveLibrary(store, "benchmark", library);
    const inputs = simulated.map((run) => ({ name: run.fileName, bytes: Buffer.from(run.csv()) }));
    const { added } = await ingest(store, inputs, { actor: "benchmark" });
    await store.write("benchmark", async (tx) => {
      await tx.run(COPY, { runs });
      await tx.run(FINDINGS);
      await tx.run(REST);
    });
    return added;
  } finally {
    await store.close();
  }
}
