import type { Client } from "../../ingest/kafka/client.ts";
import type { Cluster } from "../../ingest/kafka/cluster.ts";
import { Subscriber } from "../../ingest/kafka/subscriber.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Store } from "../../store/core/store.ts";
import { positionName, readPositions, sharePositions, writePositions } from "./positions.ts";
import { SharedFolder } from "./shared-folder.ts";

export interface Replay {
  topic: string;
  group?: string;
  fromMs: number;
}

/** Has the stream read again what was sent from a time on: at once if it is running. Gives the number of such messages. */
export async function replay(
  store: Store,
  cluster: Cluster,
  client: Client,
  { topic, group, fromMs }: Replay,
): Promise<number> {
  const ends = await cluster.endsOf(client, topic);
  if (ends.size === 0) {
    throw new InputError(
      phrase("There is no topic {topic}", "No existe el tema {topic}", { topic }),
      phrase("Check --topic.", "Revise su nombre."),
    );
  }
  const reader = new Subscriber(cluster, topic, { "group.id": "baliza-reader" });
  const found = await reader.offsetsFrom(Math.max(0, fromMs)).finally(() => reader.close());
  let messages = 0;
  await store.write("stream", async (tx) => {
    const [positions, name] = [await readPositions(tx), positionName(topic, group)];
    const position = positions[name] ?? { topic, generation: 0, partitions: {} };
    const first = !positions[name];
    for (const [partition, end] of ends) {
      const from = found.get(partition) ?? end;
      const known = position.partitions[partition];
      messages += end - from;
      // A partition that was never read is read whole anyway.
      if (!known && !first) continue;
      const accountedTo = Math.max(known?.accountedTo ?? 0, known?.next ?? 0);
      position.partitions[partition] = {
        ...known,
        read: known?.read ?? 0,
        next: Math.min(from, known?.next ?? from),
        accountedTo,
      };
    }
    await writePositions(tx, { ...positions, [name]: { ...position, generation: position.generation + 1 } });
  });
  await sharePositions(store, new SharedFolder(store.folder));
  return messages;
}
