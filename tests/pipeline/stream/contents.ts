/** All that a store says of its runs, less how and when they came. Samples are compared through a hash of each row. */
export async function contentsOf(store, { withRows = true } = {}) {
  const hashed = `SELECT run_id, hash(s) AS hash FROM (SELECT * ${withRows ? "" : "EXCLUDE (row)"} FROM samples) s`;
  return {
    runs: await store.rows("SELECT * EXCLUDE (origin, stored_at, reference) FROM runs ORDER BY id"),
    findings: await store.rows("SELECT * EXCLUDE (reference) FROM findings ORDER BY id"),
    samples: await store.rows(
      `SELECT run_id, count(*) AS rows, sum(hash) AS hash FROM (${hashed}) GROUP BY 1 ORDER BY 1`,
    ),
  };
}

/** The rows of a plain CSV as JSON events, without their empty cells. */
export function eventsOf(csv) {
  const [header, ...lines] = csv.trim().split("\n");
  const names = header.split(",");
  return lines.map((line) =>
    Object.fromEntries(line.split(",").flatMap((cell, i) => (cell ? [[names[i], cell]] : []))),
  );
}
