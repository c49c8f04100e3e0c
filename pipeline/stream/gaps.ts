/** Turns what a reader did not get into losses: one for each partition and cause. */
import type { DeadLetter } from "../../ingest/kafka/dead-letters.ts";
import type { Gap } from "../../ingest/kafka/progress.ts";
import { groupBy } from "../../model/group.ts";
import type { Loss, LossCause } from "./losses.ts";

/** The markers of transactions take an offset each. Unless the topic is compacted, a hole this small is taken for those. */
const MOST_MARKERS = 8;

function lossesOf(gaps: (Gap & { cause: LossCause })[], topic: string): Loss[] {
  return [...groupBy(gaps, ({ cause, partition }) => `${cause} ${partition}`).values()].map((group) => {
    const [{ cause, partition, from, afterMs }, { to, beforeMs = Date.now() }] = [group[0], group[group.length - 1]];
    return {
      ...{ cause, topic, partition, first_offset: from, last_offset: to - 1 },
      messages: group.reduce((sum, gap) => sum + gap.to - gap.from, 0),
      sent_after: afterMs === undefined ? null : new Date(afterMs).toISOString(),
      sent_before: new Date(beforeMs).toISOString(),
    };
  });
}

export function lossesAmong(gaps: Gap[], topic: string, compacted?: boolean): Loss[] {
  const real = gaps.filter(({ expired, from, to }) => expired || compacted || to - from > MOST_MARKERS);
  const causeOf = ({ expired }: Gap): LossCause => (expired ? "retention" : compacted ? "compaction" : "missing");
  return lossesOf(
    real.map((gap) => ({ ...gap, cause: causeOf(gap) })),
    topic,
  );
}

export function lossOfLetters(letters: DeadLetter[], topic: string): Loss[] {
  const gaps = letters.map(({ partition, offset, timestamp }) => ({
    ...{ partition, from: offset, to: offset + 1, expired: false, afterMs: timestamp, beforeMs: timestamp },
    cause: "dead_letter" as const,
  }));
  return lossesOf(gaps, topic);
}
