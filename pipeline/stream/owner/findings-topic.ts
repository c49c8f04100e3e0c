/** Publishes every alert's messages, in their order, each at least once. */
import { messageOf } from "../../../model/errors.ts";
import { phrase } from "../../../model/phrase.ts";
import { readSetting, writeSetting } from "../../../store/core/settings.ts";
import type { Store } from "../../../store/core/store.ts";
import { bodyOf, lastMessageSeq, readMessages } from "../../alerts/alert.ts";
import type { Session } from "../session.ts";

/** Fields may be added within a version. */
const FINDINGS_VERSION = 1;
const MESSAGES_AT_ONCE = 1000;
const TRY_AGAIN_MS = 30_000;

export class FindingsTopic {
  private readonly cursor: string;
  private made = false;
  private restUntilMs = 0;

  constructor(
    private readonly session: Session,
    private readonly store: Store,
  ) {
    this.cursor = `alerts_published_to/${session.topics.findings.name}`;
  }

  /** A topic that cannot be made or written to is a warning, and does not stop the stream. */
  async publish(): Promise<void> {
    const { cluster, publisher, topics, condition, abandon } = this.session;
    const topic = topics.findings.name;
    if (Date.now() < this.restUntilMs) return;
    try {
      if (!this.made) await cluster.ensureTopics(publisher.client, [topics.findings]);
      this.made = true;
      for (
        let from = await this.published();
        from < (await lastMessageSeq(this.store));
        from = await this.published()
      ) {
        await this.publishAfter(from);
      }
      condition.warn(topic, []);
    } catch (error) {
      if (abandon.aborted) return;
      [this.made, this.restUntilMs] = [false, Date.now() + TRY_AGAIN_MS];
      const warning = phrase(
        "Findings are waiting, since they cannot be published to {topic}: {cause}",
        "Hay hallazgos en espera, porque no se pueden publicar en {topic}.",
        { topic, cause: cluster.redact(messageOf(error)) },
      );
      condition.warn(topic, [warning]);
    }
  }

  private async published(): Promise<number> {
    return (await readSetting<number>(this.store, this.cursor)) ?? 0;
  }

  private async publishAfter(from: number): Promise<void> {
    const { store, session } = this;
    const to = Math.min(await lastMessageSeq(store), from + MESSAGES_AT_ONCE);
    const messages = await readMessages(store, "WHERE seq > $from AND seq <= $to ORDER BY seq", { from, to });
    const head = {
      version: FINDINGS_VERSION,
      store: session.storeId,
      simulated: Boolean(await readSetting(store, "simulated")),
    };
    const outgoing = messages.map((it) => ({
      key: it.alert,
      value: Buffer.from(JSON.stringify({ ...head, ...bodyOf(it) })),
    }));
    const refusal = (await session.publisher.offer(session.topics.findings.name, outgoing, session.abandon)).find(
      Boolean,
    );
    if (refusal) throw refusal;
    for (const { state } of messages) session.metrics.alerts.inc({ state });
    await store.write("stream", (tx) => writeSetting(tx, this.cursor, to));
  }
}
