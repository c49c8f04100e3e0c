/** Records how far the workers have read, what they hold, and what they found missing. */
import { randomUUID } from "node:crypto";
import type { Store } from "../../../store/core/store.ts";
import type { Transaction } from "../../../store/core/transaction.ts";
import type { Loss } from "../losses.ts";
import { type Position, type Positions, readPositions, sharePositions, writePositions } from "../positions.ts";
import type { Result } from "../result.ts";
import type { Session } from "../session.ts";
import { isRemade } from "../topic-watch.ts";

export function recordLosses(tx: Transaction, losses: Loss[]): Promise<void> {
  return tx.insert(
    "stream_losses",
    losses.map((loss) => ({ ...loss, id: randomUUID().slice(0, 8), found_at: tx.now })),
  );
}

/** A partition is read again after every restart, and its gaps with it. Another group of this store may have had the messages. */
function isNews(loss: Loss, position: Position, all: Positions): boolean {
  const [partition, lastOffset] = [loss.partition as number, loss.last_offset as number];
  const own = position.partitions[partition] ?? { next: 0, read: 0 };
  const others = Object.values(all).filter(
    (it) => it !== position && it.topic === position.topic && it.topicId === position.topicId,
  );
  const stored = others.map((it) => it.partitions[partition]?.next ?? 0);
  if (lastOffset < Math.max(own.accountedTo ?? 0, ...stored)) return false;
  position.partitions[partition] = { ...own, accountedTo: lastOffset + 1 };
  loss.sent_after ??= own.sentMs === undefined ? null : new Date(own.sentMs).toISOString();
  return true;
}

async function recordHoldings(tx: Transaction, { reach, holdings = [], worker }: Result): Promise<void> {
  if (!reach || (holdings.length === 0 && !reach.fresh)) return;
  await tx.run(
    `DELETE FROM stream_holdings WHERE topic = $topic AND "partition" IN (SELECT unnest($partitions)::INTEGER)
       AND ($fresh OR source IN (SELECT unnest($sources)))`,
    {
      topic: reach.topic,
      partitions: worker.partitions.map(String),
      fresh: reach.fresh,
      sources: holdings.map(({ source }) => source),
    },
  );
  await tx.insert(
    "stream_holdings",
    holdings.flatMap((holding) =>
      holding.partitions.map((partition) => ({ ...holding, partition, topic: reach.topic, worker: worker.id })),
    ),
  );
}

/** Says whether workers would now resume elsewhere, and whether there are new losses. */
export async function recordReach(tx: Transaction, results: Result[]): Promise<{ moved: boolean; lost: boolean }> {
  const positions = await readPositions(tx);
  const before = JSON.stringify(positions);
  const news: Loss[] = [];
  let moved = false;
  for (const result of results) {
    const { reach, losses = [], worker } = result;
    await recordHoldings(tx, result);
    if (!reach) continue;
    positions[reach.name] ??= { topic: reach.topic, generation: 0, partitions: {} };
    const position = positions[reach.name];
    if (position.generation !== reach.generation) continue;
    news.push(...losses.filter((loss) => isNews(loss, position, positions)));
    // Whatever the last worker held of these partitions has yet to be read again.
    for (const known of reach.fresh ? worker.partitions.map((it) => position.partitions[it]) : [])
      if (known) known.read = known.next;
    for (const { partition, ...reached } of reach.offsets) {
      const known = position.partitions[partition];
      moved ||= known?.next !== reached.next;
      position.partitions[partition] = { ...known, ...reached, sentMs: reached.sentMs ?? known?.sentMs };
    }
  }
  if (JSON.stringify(positions) !== before) await writePositions(tx, positions);
  await recordLosses(tx, news);
  return { moved, lost: news.length > 0 };
}

/** At the start: if the topic is not the one that the store last read, records that, and has the new one read whole. */
export async function checkPosition(session: Session, store: Store): Promise<Loss | undefined> {
  const {
    cluster,
    publisher,
    facts,
    shared,
    position: { name },
  } = session;
  const topic = session.topics.rows.name;
  const ends = await cluster.endsOf(publisher.client, topic);
  const loss = await store.write("stream", async (tx): Promise<Loss | undefined> => {
    const positions = await readPositions(tx);
    const known = positions[name] ?? { topic, generation: 0, partitions: {} };
    const read = Object.entries(known.partitions).map(([partition, it]): [number, number] => [
      Number(partition),
      it.read,
    ]);
    if (!isRemade([known.topicId, facts.id], read, ends)) {
      await writePositions(tx, { ...positions, [name]: { ...known, topicId: facts.id ?? known.topicId } });
      return undefined;
    }
    const partitions = Object.fromEntries([...ends.keys()].map((partition) => [partition, { next: 0, read: 0 }]));
    await writePositions(tx, {
      ...positions,
      [name]: { topic, topicId: facts.id, generation: known.generation + 1, partitions },
    });
    await tx.run("DELETE FROM stream_holdings WHERE topic = $topic", { topic });
    const sentMs = Math.max(...Object.values(known.partitions).map((it) => it.sentMs ?? 0), 0);
    const lost: Loss = {
      ...{ cause: "topic_remade", topic, partition: null, first_offset: null, last_offset: null, messages: null },
      sent_after: sentMs > 0 ? new Date(sentMs).toISOString() : null,
      sent_before: tx.now,
    };
    await recordLosses(tx, [lost]);
    return lost;
  });
  await sharePositions(store, shared);
  return loss;
}
