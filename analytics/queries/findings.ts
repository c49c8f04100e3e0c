import type { Lens } from "../../store/access/lens.ts";
import { type FindingRecord, findingOf } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { DECISIONS, type Decision, type Review, reviewsOf } from "../../store/reviews.ts";
import { indexOf, rowsOfKeys } from "./fleet-index.ts";
import { keySql } from "./mirror.ts";
import { firstFindings, rankOf, type Scope, scopeOf, selectFindings, whereStatus, zoneOf } from "./select.ts";
import type {
  FindingFilter,
  FindingList,
  FindingOrder,
  FindingPage,
  ListedFinding,
  Paging,
  ShownReview,
} from "./shapes.ts";
import { countBy } from "./tally.ts";

export type FindingOptions = FindingFilter & { sort?: FindingOrder };
type Keyed = FindingRecord & { key: number };

/** What the index knows of a finding, copied out since the index moves on. */
interface Listed {
  row: number;
  key: number;
  status: Decision;
}

function listed({ findings, status }: Scope, row: number): Listed {
  return { row, key: findings.numbers.key[row], status: DECISIONS[status[row]] };
}

function shown(lens: Lens, record: FindingRecord, status: Decision): ListedFinding {
  const { run_id, line, train, vehicle, driver } = record;
  const finding = { ...findingOf(record), status, run_id, line, train, vehicle };
  return { ...lens.without([driver], finding), driver: lens.driver(driver) };
}

/** The ORDER BY and LIMIT let DuckDB find the rows first, and only then read their many columns. */
function recordsWhere(store: Store, condition: string, most: number): Promise<Keyed[]> {
  const inner = `SELECT * FROM finding_records WHERE ${condition} ORDER BY rowid LIMIT ${most}`;
  return store.rows<Keyed>(`SELECT *, ${keySql("id")} AS key FROM (${inner})`);
}

async function fetchListed(store: Store, lens: Lens, wanted: Listed[]): Promise<ListedFinding[]> {
  if (wanted.length === 0) return [];
  const atPlaces = await recordsWhere(store, `rowid IN (${wanted.map(({ row }) => row)})`, wanted.length);
  const records = new Map(atPlaces.map((record) => [record.key, record]));
  const moved = wanted.filter(({ key }) => !records.has(key)).map(({ key }) => key);
  if (moved.length > 0) {
    // Rowids shift when DuckDB reclaims the room of deleted rows, and no log says so.
    await indexOf(store, { distrust: true });
    const byKey = `state = 'current' AND ${keySql("id")} IN (${moved})`;
    for (const record of await recordsWhere(store, byKey, moved.length)) records.set(record.key, record);
  }
  return wanted.flatMap(({ key, status }) => {
    const record = records.get(key);
    return record ? shown(lens, record, status) : [];
  });
}

export async function listFindings(
  store: Store,
  lens: Lens,
  options: FindingOptions & Paging = {},
): Promise<FindingList> {
  const { sort = "severity", limit = 50, offset = 0, status, ...filter } = options;
  const scope = await scopeOf(store, lens, filter.line);
  const anyStatus = selectFindings(scope, filter);
  const rows = whereStatus(scope, anyStatus, status);
  const wanted = firstFindings(scope, rows, offset + limit, sort)
    .slice(offset)
    .map((row) => listed(scope, row));
  return { total: rows.length, statuses: countBy(scope, anyStatus)(0), items: await fetchListed(store, lens, wanted) };
}

const EXPORT_ROWS = 2000;

/** Every finding that passes, a batch at a time. */
export async function* allFindings(store: Store, lens: Lens, options: FindingOptions): AsyncGenerator<ListedFinding[]> {
  const scope = await scopeOf(store, lens, options.line);
  const rows = selectFindings(scope, options);
  const wanted = firstFindings(scope, rows, rows.length, options.sort ?? "severity").map((row) => listed(scope, row));
  for (let from = 0; from < wanted.length; from += EXPORT_ROWS) {
    yield await fetchListed(store, lens, wanted.slice(from, from + EXPORT_ROWS));
  }
}

function shownReview(lens: Lens, review: Review): ShownReview {
  return {
    ...review,
    reason: lens.personal(review.reason),
    driver_account: lens.personal(review.driver_account),
    // A driver manager may also drive, under the same id.
    reviewer: lens.personal(review.reviewer) ?? "",
  };
}

/** The one after this in the queue, so that a reviewer can pass over a finding; from the top when it is the last. */
function nextInQueue(scope: Scope, own: number | undefined): number | undefined {
  const { key } = scope.findings.numbers;
  const rank = rankOf(scope, "severity");
  const before = (a: number, b: number | undefined): boolean =>
    b === undefined || (rank(a) - rank(b) || key[a] - key[b]) < 0;
  const waiting = selectFindings(scope, { kind: "violation", status: "unreviewed" });
  let [first, next]: (number | undefined)[] = [];
  for (let i = 0; i < waiting.length; i++) {
    const row = waiting[i];
    if (own !== undefined && before(own, row)) next = before(row, next) ? row : next;
    else if (row !== own && before(row, first)) first = row;
  }
  return next ?? first;
}

/** One that is no longer current is not in the index. */
async function earlierRecord(store: Store, id: string): Promise<FindingRecord | undefined> {
  return (
    await store.rows<FindingRecord>("FROM finding_records WHERE id = $id ORDER BY rowid DESC LIMIT 1", { id })
  )[0];
}

export async function readFindingPage(store: Store, lens: Lens, id: string): Promise<FindingPage | undefined> {
  const [{ key }] = await store.rows<{ key: number }>(`SELECT ${keySql("$id::VARCHAR")} AS key`, { id });
  const scope = await scopeOf(store, lens);
  const own = rowsOfKeys(scope, [key]).find((row) => scope.findings.live[row]);
  const wanted = [own, nextInQueue(scope, own)].flatMap((row) => (row === undefined ? [] : listed(scope, row)));
  const [items, reviews] = await Promise.all([fetchListed(store, lens, wanted), reviewsOf(store, id)]);
  const current = items.find((item) => item.id === id);
  const earlier = current ? undefined : await earlierRecord(store, id);
  const finding = current ?? (earlier && shown(lens, earlier, reviews.at(-1)?.decision ?? "unreviewed"));
  return (
    finding && {
      finding,
      current: finding === current,
      time_zone: zoneOf(scope.library, finding.line),
      reviews: reviews.map((review) => shownReview(lens, review)),
      next: items.find((item) => item.id !== id)?.id ?? null,
    }
  );
}
