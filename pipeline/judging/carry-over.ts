/**
 * When runs or judgements give way to others, what people have said of them goes along. Each run and finding is linked
 * to its later versions, which holds, actions and cases follow, and reviews are repeated under the new finding's id.
 */
import { groupBy } from "../../model/group.ts";
import { STANDING } from "../../model/verdict.ts";
import { appendChained, nextNumber } from "../../store/core/chained.ts";
import { rowDigest } from "../../store/core/custody-log.ts";
import type { Transaction } from "../../store/core/transaction.ts";
import { laterVersions, type Versioned } from "../../store/lineage.ts";
import type { Review } from "../../store/reviews.ts";
import { SUCCESSIONS } from "../../store/schema/format-2/runs.ts";
import { type EventOf, pairEvents } from "./same-event.ts";
import type { RunLink } from "./same-journey.ts";

export type OwnedEvent = EventOf & { run_id: string };
/** Of `finding_records f`. */
export const EVENT_COLUMNS = `f.id, f.run_id, f.rule, f.cause, f.limit_source, f.start, f."end"`;
type Link = Pick<RunLink, "earlier" | "later">;
type StoredReview = Review & { carried_from?: number | null };

/** Reviews are free text in the reviewers' language, so this one is in Spanish. */
const REOPENED = "Reabierto: este hallazgo reúne varios anteriores, sobre los que no se decidió lo mismo.";

async function recordLinks(tx: Transaction, kind: Versioned, links: Link[]): Promise<void> {
  const changed = links.filter(({ earlier, later }) => earlier !== later);
  if (changed.length === 0) return;
  const known = await tx.rows<Link>(
    "SELECT earlier, later FROM successions WHERE kind = $kind AND earlier IN (SELECT unnest($ids))",
    { kind, ids: changed.map(({ earlier }) => earlier) },
  );
  const seen = new Set(known.map(({ earlier, later }) => `${earlier}/${later}`));
  const fresh = changed.filter(({ earlier, later }) => seen.size < seen.add(`${earlier}/${later}`).size);
  await appendChained(
    tx,
    SUCCESSIONS,
    fresh.map(({ earlier, later }) => ({ kind, earlier, later })),
  );
}

/** What a finding inherits from those that it was before, of which it may itself be one. */
function inherited(tx: Transaction, id: string, sources: string[], reviews: Map<string, StoredReview[]>) {
  const own = reviews.get(id) ?? [];
  const had = new Set(own.map((review) => review.carried_from ?? review.seq));
  // A decision made on this finding itself is never overruled by an older one.
  const since = own.at(-1)?.reviewed_at ?? "";
  const copies = sources
    .flatMap((source) => reviews.get(source) ?? [])
    .map((review) => ({ ...review, finding_id: id, carried_from: review.carried_from ?? review.seq }))
    .filter((review) => review.reviewed_at >= since && had.size < had.add(review.carried_from).size)
    .sort((a, b) => a.carried_from - b.carried_from);
  const decisions = new Set(sources.map((source) => reviews.get(source)?.at(-1)?.decision ?? "unreviewed"));
  // To dismiss a part of an event is not to dismiss all of it.
  if (decisions.size === 1 || [...decisions].every((decision) => STANDING.includes(decision))) return copies;
  const reopened = { finding_id: id, decision: "unreviewed", reason: REOPENED, reviewer: "baliza" };
  return [...copies, { ...reopened, reviewed_at: tx.now }];
}

async function carryReviews(tx: Transaction, links: Link[]): Promise<void> {
  const moved = [...groupBy(links, ({ later }) => later)].filter(([id, own]) => own.some((it) => it.earlier !== id));
  if (moved.length === 0) return;
  const stored = await tx.rows<StoredReview>("FROM reviews WHERE finding_id IN (SELECT unnest($ids)) ORDER BY seq", {
    ids: moved.flatMap(([id, own]) => [id, ...own.map(({ earlier }) => earlier)]),
  });
  if (stored.length === 0) return;
  const reviews = groupBy(stored, (review) => review.finding_id);
  const first = await nextNumber(tx, "review");
  const rows = moved
    .flatMap(([id, own]): { finding_id: string }[] =>
      inherited(tx, id, [...new Set(own.map((it) => it.earlier))], reviews),
    )
    .map((review, index) => ({ ...review, seq: first + index }));
  await tx.insert("reviews", rows);
  for (const row of rows) tx.log({ kind: "review", subject: `${row.finding_id}/${row.seq}`, digest: rowDigest(row) });
}

/** The findings of runs, paired with those of the runs that took their place. A run may take its own. */
export function pairAcross<F extends OwnedEvent>(links: RunLink[], before: F[], after: F[]): [F, F][] {
  const [olds, news] = [before, after].map((findings) => groupBy(findings, ({ run_id }) => run_id));
  return [...groupBy(links, ({ earlier }) => earlier)].flatMap(([earlier, own]) =>
    pairEvents(
      olds.get(earlier) ?? [],
      own.flatMap(({ later }) => news.get(later) ?? []),
      own[0].shiftMs,
    ),
  );
}

export async function carryFindings(tx: Transaction, links: RunLink[], before: OwnedEvent[], after: OwnedEvent[]) {
  const pairs = pairAcross(links, before, after).map(([old, found]) => ({ earlier: old.id, later: found.id }));
  await recordLinks(tx, "finding", pairs);
  await carryReviews(tx, pairs);
}

/** For runs that gave way to others. Each side's findings are those of its latest judgement. */
export async function carryRuns(tx: Transaction, links: RunLink[]): Promise<void> {
  if (links.length === 0) return;
  await recordLinks(tx, "run", links);
  const findings = await tx.rows<OwnedEvent>(
    `SELECT ${EVENT_COLUMNS}
     FROM finding_records f JOIN judgements j ON j.run_id = f.run_id AND j.number = f.judgement AND j.current
     WHERE f.run_id IN (SELECT unnest($ids)) ORDER BY f.start, f.id`,
    { ids: links.flatMap(({ earlier, later }) => [earlier, later]) },
  );
  await carryFindings(tx, links, findings, findings);
}

/** For the findings of the rules over several runs, which come and go after their runs have. */
export async function carryFleetFindings(tx: Transaction, withdrawn: OwnedEvent[], added: OwnedEvent[]): Promise<void> {
  if (withdrawn.length === 0 || added.length === 0) return;
  const links = await tx.rows<RunLink>(
    `SELECT id AS earlier, version AS later, 0 AS "shiftMs" FROM (${laterVersions("run", "SELECT DISTINCT unnest($ids)")})`,
    { ids: withdrawn.map(({ run_id }) => run_id) },
  );
  await carryFindings(tx, links, withdrawn, added);
}
