import type { Lens } from "../../store/access/lens.ts";
import { type Reader, sqlOn, sqlTexts } from "../../store/core/duckdb.ts";
import { type FindingRecord, findingOf } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { currentIds } from "../../store/lineage.ts";
import { type Review, reviewsOf } from "../../store/reviews.ts";
import { cachedCounter } from "../measures/cache/counter.ts";
import { type Counter, countOf, type StatusRecord } from "../measures/counter.ts";
import type { Selection } from "../measures/selection.ts";
import { listedSql, recordsAt, withStatus } from "../measures/sql-counter.ts";
import { scopeOf, zoneOf } from "./scope.ts";
import type {
  Decision,
  FindingFilter,
  FindingList,
  FindingOrder,
  FindingPage,
  ListedFinding,
  Paging,
  ShownReview,
} from "./shapes.ts";

export type FindingOptions = FindingFilter & { sort?: FindingOrder };

export function shownFinding(lens: Lens, record: StatusRecord): ListedFinding {
  const { run_id, line, train, vehicle, driver, status } = record;
  const finding = { ...findingOf(record), status, run_id, line, train, vehicle };
  return { ...lens.without([driver], finding), driver: lens.driver(driver) };
}

export async function listFindings(
  store: Store,
  lens: Lens,
  options: FindingOptions & Paging = {},
): Promise<FindingList> {
  const { sort: order = "severity", limit = 50, offset = 0, ...filter } = options;
  const [{ selection }, counter] = await Promise.all([scopeOf(store, lens, filter), cachedCounter(store)]);
  const [records, { statuses }] = await Promise.all([
    counter.list(selection, { order, limit, offset }),
    countOf(counter, { ...selection, status: undefined }),
  ]);
  const wanted = new Set(filter.status?.split(",") ?? Object.keys(statuses));
  return {
    total: [...wanted].reduce((sum, status) => sum + statuses[status as Decision], 0),
    statuses,
    items: records.map((record) => shownFinding(lens, record)),
  };
}

const EXPORT_ROWS = 2000;

/** Every finding that passes, a batch at a time, all as they were at one moment. */
export async function* allFindings(store: Store, lens: Lens, options: FindingOptions): AsyncGenerator<ListedFinding[]> {
  const { selection } = await scopeOf(store, lens, options);
  const connection = await store.database.connect();
  try {
    const sql = sqlOn(connection);
    await sql.run("BEGIN TRANSACTION READ ONLY");
    const listed = await connection.run(listedSql(selection, { order: options.sort ?? "severity" }));
    const [rowids = []] = await listed.getColumns();
    for (let from = 0; from < rowids.length; from += EXPORT_ROWS) {
      const records = await withStatus(sql, await recordsAt(sql, rowids.slice(from, from + EXPORT_ROWS).map(Number)));
      yield records.map((record) => shownFinding(lens, record));
    }
  } finally {
    connection.closeSync();
  }
}

export function shownReview(lens: Lens, review: Review): ShownReview {
  return {
    ...review,
    reason: lens.personal(review.reason),
    driver_account: lens.personal(review.driver_account),
    // A driver manager may also drive, under the same id.
    reviewer: lens.personal(review.reviewer) ?? "",
  };
}

/** The one after this in the queue, so that a reviewer can pass over a finding; from the top when it is the last. */
async function nextInQueue(counter: Counter, { zone }: Selection, own: FindingRecord): Promise<string | null> {
  const queue: Selection = { zone, kind: "violation", status: "unreviewed" };
  for (const after of [own, undefined]) {
    const [next] = await counter.list(queue, { order: "severity", limit: 1, after });
    if (next && next.id !== own.id) return next.id;
  }
  return null;
}

/** Each id's current record, or else its latest. Ids that name no finding are left out. */
export async function readFindingRecords(store: Reader, ids: string[]): Promise<(StatusRecord & { state: string })[]> {
  const places = await store.rows<{ id: string; place: number }>(
    `SELECT id, arg_max(rowid, (state = 'current', rowid)) AS place FROM finding_records
     WHERE id IN ${sqlTexts(ids)} GROUP BY id ORDER BY min(start), id`,
  );
  const records = await recordsAt(
    store,
    places.map(({ place }) => place),
  );
  return withStatus(store, records);
}

export async function readFindingPage(store: Store, lens: Lens, id: string): Promise<FindingPage | undefined> {
  const [[record], reviews, { library, selection }, counter] = await Promise.all([
    readFindingRecords(store, [id]),
    reviewsOf(store, id),
    scopeOf(store, lens),
    cachedCounter(store),
  ]);
  if (!record) return undefined;
  const current = record.state === "current";
  return {
    finding: shownFinding(lens, record),
    current,
    replaced_by: current ? [] : await currentIds(store, "finding", [id]),
    time_zone: zoneOf(library, record.line),
    reviews: reviews.map((review) => shownReview(lens, review)),
    next: await nextInQueue(counter, selection, record),
  };
}
