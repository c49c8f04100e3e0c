/** The store's current reference data. A change adds a record, so every earlier version stays. */

import { trainsIn } from "../../ingest/reference/train-cell.ts";
import { digestOf } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import { phrase } from "../../model/phrase.ts";
import { rowDigest } from "../core/custody-log.ts";
import { documentOf, saveDocuments } from "../core/documents.ts";
import type { Reader } from "../core/duckdb.ts";
import type { Store } from "../core/store.ts";
import type { Transaction } from "../core/transaction.ts";
import { type Library, libraryOf } from "./library.ts";

export type LibraryKind = keyof Library;
type Item<K extends LibraryKind> = Library[K][number];

/** Items are filed in lists under a key. Loading replaces those with the same identity, and keeps the others. */
interface Filing<T> {
  key(item: T): string;
  identity(item: T): string;
}

/** Renfe gives each month's file the same name, so only one that starts on the same day is a correction. */
function timetableKey({ name = "", calendars }: Item<"timetables">): string {
  const days = calendars.flatMap(({ from, also }) => from ?? also[0] ?? []);
  return `${name}/${days.sort()[0] ?? ""}`;
}

const FILING: { [K in LibraryKind]: Filing<Item<K>> } = {
  lines: { key: (line) => labelKey(line.id), identity: () => "" },
  trains: { key: (train) => labelKey(train.number ?? ""), identity: (train) => train.date ?? "" },
  ltvs: { key: (ltv) => labelKey(ltv.line ?? ""), identity: (ltv) => ltv.id },
  orders: {
    key: (order) => new Date(order.time).toISOString().slice(0, 10),
    identity: (order) =>
      order.reference ? [order.reference, order.kind, order.train, Date.parse(order.time)].join("/") : digestOf(order),
  },
  roster: { key: () => "", identity: (entry) => `${entry.driver}/${labelKey(entry.line ?? "")}` },
  rulebooks: { key: (rulebook) => rulebook.id, identity: () => "" },
  timetables: { key: timetableKey, identity: () => "" },
  aspects: {
    key: (change) => new Date(change.time).toISOString().slice(0, 10),
    identity: (change) => [change.line, change.signal, Date.parse(change.time)].join("/"),
  },
};

const CURRENT = "FROM reference_records r JOIN documents d ON d.id = r.document WHERE r.current";

/** Rewrites the lists under some keys, and gives the number that changed. */
async function refile<K extends LibraryKind>(
  tx: Transaction,
  kind: K,
  keys: string[],
  change: (key: string, items: Item<K>[]) => Item<K>[],
): Promise<number> {
  const stored = await tx.rows<{ key: string; document: string; body: string }>(
    `SELECT r.key, r.document, d.body ${CURRENT} AND r.kind = $kind AND r.key IN (SELECT unnest($keys))`,
    { kind, keys },
  );
  const before = new Map(stored.map((row) => [row.key, row]));
  const changed = keys
    .map((key) => ({ key, document: documentOf(kind, change(key, JSON.parse(before.get(key)?.body ?? "[]"))) }))
    .filter(({ key, document }) => document.body !== (before.get(key)?.body ?? "[]"));
  if (changed.length === 0) return 0;
  await saveDocuments(
    tx,
    changed.map(({ document }) => document),
  );
  await tx.run("UPDATE reference_records SET current = false WHERE kind = $kind AND key IN (SELECT unnest($keys))", {
    kind,
    keys: changed.map(({ key }) => key),
  });
  const records = changed.map(({ key, document }) => ({
    kind,
    key,
    document: document.id,
    loaded_at: tx.now,
    loaded_by: tx.actor,
    current: true,
  }));
  await tx.insert("reference_records", records);
  for (const record of records)
    tx.log({ kind: "reference", subject: `${kind}/${record.key}`, digest: rowDigest(record) });
  return changed.length;
}

function corrected<K extends LibraryKind>(kind: K, stored: Item<K>[], items: Item<K>[]): Item<K>[] {
  const { key, identity }: Filing<Item<K>> = FILING[kind];
  const place = (item: Item<K>): string => JSON.stringify([key(item), identity(item)]);
  return [...new Map([...groupBy(stored, place), ...groupBy(items, place)]).values()].flat();
}

function fileItems<K extends LibraryKind>(tx: Transaction, kind: K, items: Item<K>[]): Promise<number> {
  const { key }: Filing<Item<K>> = FILING[kind];
  const groups = groupBy(items, key);
  return refile(tx, kind, [...groups.keys()], (each, stored) => corrected(kind, stored, groups.get(each) ?? []));
}

/** What the library would be once `parts` were saved. */
export function libraryWith(library: Library, parts: Library): Library {
  const kinds = Object.keys(FILING) as LibraryKind[];
  return libraryOf(Object.fromEntries(kinds.map((kind) => [kind, corrected(kind, library[kind], parts[kind])])));
}

/** Adds or corrects reference data, and says whether anything changed. Stored runs keep their findings until a recheck. */
export async function saveLibrary(store: Store, actor: string, parts: Partial<Library>): Promise<boolean> {
  const library = libraryOf(parts);
  if (library.trains.some((train) => !train.number)) {
    throw new InputError(
      phrase(
        "A train document has no number, so no run could find it",
        "Un documento de tren no tiene número, así que ninguna circulación lo encontraría",
      ),
      phrase("Add `number` to it.", "Añádaselo."),
    );
  }
  const stray = library.ltvs.find((ltv) => !ltv.line);
  if (stray)
    throw new InputError(
      phrase("LTV {id} names no line", "La LTV {id} no indica su línea", { id: stray.id }),
      phrase("Give its line.", "Indíquela."),
    );
  const kinds = (Object.keys(library) as LibraryKind[]).filter((kind) => library[kind].length > 0);
  if (kinds.length === 0) return false;
  return store.write(actor, async (tx) => {
    let changes = 0;
    for (const kind of kinds) changes += await fileItems(tx, kind, library[kind]);
    return changes > 0;
  });
}

/** Withdraws the items with the same identity as this one, and says whether there were any. */
export function removeFromLibrary<K extends LibraryKind>(
  store: Store,
  actor: string,
  kind: K,
  item: Item<K>,
): Promise<boolean> {
  const { key, identity }: Filing<Item<K>> = FILING[kind];
  const without = (_key: string, items: Item<K>[]): Item<K>[] => items.filter((it) => identity(it) !== identity(item));
  return store.write(actor, async (tx) => (await refile(tx, kind, [key(item)], without)) > 0);
}

/** The first release stored an order's train cell as it was written. One that is read already stays as it is. */
function forEachTrain(order: Item<"orders">): Item<"orders">[] {
  const { train: cell, ...rest } = order;
  const trains = cell === undefined || order.kind === "possession" ? undefined : trainsIn(cell);
  if (!trains || trains.includes(cell as string)) return [order];
  return trains.length > 0 ? trains.map((train) => ({ ...rest, train })) : [rest];
}

const cache = new WeakMap<Reader, { version: number; library: Library }>();

/** The same object until the reference data changes. Do not alter it. */
export async function readLibrary(store: Reader): Promise<Library> {
  const [{ version }] = await store.rows<{ version: number }>("SELECT count(*) AS version FROM reference_records");
  const cached = cache.get(store);
  if (cached?.version === version) return cached.library;
  const lists = await store.rows<{ kind: LibraryKind; bodies: string }>(
    `SELECT r.kind, string_agg(d.body, ',' ORDER BY r.key) AS bodies ${CURRENT} GROUP BY r.kind`,
  );
  const library = libraryOf(
    Object.fromEntries(lists.map(({ kind, bodies }) => [kind, JSON.parse(`[${bodies}]`).flat()])),
  );
  library.orders = library.orders.flatMap(forEachTrain);
  cache.set(store, { version, library });
  return library;
}
