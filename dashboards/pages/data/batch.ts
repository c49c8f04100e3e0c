/** The files that the user has brought. They are sent and read one by one, and stay while other pages are visited. */
import { useLayoutEffect, useState } from "preact/hooks";
import type { FileKind } from "../../../model/glossary/reference.ts";
import { phrase } from "../../../model/phrase.ts";
import type { Profile } from "../../../model/profile.ts";
import type { Question } from "../../../model/question.ts";
import type { FileReading, HowToRead, RunSummary } from "../../api.ts";
import { call, Refusal } from "../kit/client.ts";

export interface Item {
  key: number;
  name: string;
  state: "sending" | "waiting" | "read" | "storing" | "stored" | "failed";
  /** Until it is sent. */
  file?: File;
  /** The server's, once it is sent. */
  id?: string;
  kind: FileKind;
  /** Chosen for this batch. Without it, the saved one that knows the file's headings. */
  profile?: Profile;
  particulars?: Profile;
  /** The user has seen what its values propose. */
  seen?: boolean;
  /** What was asked of it, so that the answers can be seen and changed. */
  asked?: Question[];
  reading?: FileReading;
  runs?: RunSummary[];
  error?: unknown;
}

const MB = 2 ** 20;
const STORED_AT_ONCE = 25;
const CLUTTER = /(^|\/)(\.|~\$|thumbs\.db$|desktop\.ini$)/i;

export const batch: { items: Item[]; line: string; importLine?: string; profile?: Profile } = { items: [], line: "" };

const watchers = new Set<() => void>();
let keys = 0;
let working = false;

function changed(): void {
  for (const watcher of watchers) watcher();
  if (!working) work();
}

/** Draws the component again whenever the batch changes. */
export function useBatch(): void {
  const [, setChanges] = useState(0);
  useLayoutEffect(() => {
    const watcher = () => setChanges((changes) => changes + 1);
    watchers.add(watcher);
    return () => void watchers.delete(watcher);
  }, []);
}

/** An item is never altered, so an answer that comes for one that was replaced meanwhile is dropped. */
function replace(old: Item, ...others: Item[]): void {
  batch.items = batch.items.flatMap((item) => (item === old ? others : item));
}

export function update(which: (item: Item) => boolean, change: Partial<Item> | ((item: Item) => Partial<Item>)): void {
  batch.items = batch.items.map((item) =>
    which(item) ? { ...item, ...(typeof change === "function" ? change(item) : change) } : item,
  );
  changed();
}

export const isRecording = ({ kind }: Item): boolean => kind === "recording";
export const isUnstored = (item: Item): boolean =>
  isRecording(item) && Boolean(item.id) && !["storing", "stored"].includes(item.state);

export const howToRead = ({ profile = batch.profile, particulars }: Item): HowToRead => ({
  line: batch.line || undefined,
  profile,
  particulars,
});

/** The line, a profile or the reference data has changed. */
export const readAgain = (which: (item: Item) => boolean = () => true): void =>
  update((item) => isUnstored(item) && which(item), { state: "waiting", error: undefined });

async function send(item: Item): Promise<void> {
  const found = await call("POST /api/files", { query: { name: item.name.slice(-300) }, body: item.file });
  const items = found.map(
    ({ id, name, kind, profile }): Item => ({
      key: ++keys,
      id,
      name,
      kind: kind ?? item.kind,
      state: profile ? "read" : "waiting",
    }),
  );
  replace(item, ...items);
  const profile = found.findLast((file) => file.profile)?.profile;
  if (!profile) return;
  batch.profile = profile;
  update(isUnstored, { profile: undefined, state: "waiting" });
}

async function read(item: Item): Promise<void> {
  const reading = await call("POST /api/files/:id/read", { path: [item.id ?? ""], body: howToRead(item) });
  replace(item, { ...item, state: "read", reading });
}

const nextToDo = (): Item | undefined =>
  batch.items.find(({ state }) => state === "sending") ??
  batch.items.find((item) => isRecording(item) && item.state === "waiting");

async function work(): Promise<void> {
  working = true;
  for (let item = nextToDo(); item; item = nextToDo()) {
    try {
      await (item.state === "sending" ? send(item) : read(item));
    } catch (error) {
      replace(item, { ...item, state: "failed", file: undefined, error });
    }
    changed();
  }
  working = false;
}

function tooLarge(mostBytes: number): Refusal {
  const sentence = phrase(
    "It is over the limit of {limit} MB. Compress it with gzip, or split it.",
    "Supera el límite de {limit} MB. Comprímalo con gzip o divídalo.",
    { limit: mostBytes / MB },
  );
  return new Refusal(413, sentence);
}

/** `unless` is what a file is taken for when its content does not tell. */
export function bring(files: { name: string; file: File }[], mostBytes: number, unless: FileKind = "recording"): void {
  const items = files
    .filter(({ name }) => !CLUTTER.test(name))
    .sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }))
    .map(
      ({ name, file }): Item => ({
        key: ++keys,
        name,
        kind: unless,
        ...(file.size > mostBytes ? { state: "failed", error: tooLarge(mostBytes) } : { state: "sending", file }),
      }),
    );
  batch.items = [...batch.items, ...items];
  changed();
}

export function discard(which: (item: Item) => boolean): void {
  const ids = batch.items.filter(which).flatMap(({ id }) => id ?? []);
  const hadProfile = batch.profile;
  batch.items = batch.items.filter((item) => !which(item));
  if (!batch.items.some(({ kind }) => kind === "profile")) batch.profile = undefined;
  // Should this fail, the server forgets the files before long.
  if (ids.length > 0) call("POST /api/files/discard", { body: { ids } }).catch(() => undefined);
  readAgain(() => hadProfile !== batch.profile);
}

/** Each is stored with the very profile that its preview was read with. */
export async function store(items: Item[]): Promise<void> {
  const among = (some: Item[]) => (item: Item) => some.some(({ key }) => key === item.key);
  const line = batch.line || undefined;
  update(among(items), { state: "storing" });
  for (let from = 0; from < items.length; from += STORED_AT_ONCE) {
    const some = items.slice(from, from + STORED_AT_ONCE);
    const files = some.map(({ id = "", reading, particulars }) => ({
      id,
      line,
      profile: reading?.profile,
      particulars,
    }));
    try {
      for (const { id, runs, refusal } of await call("POST /api/files/store", { body: { files } })) {
        update(
          (item) => item.id === id,
          refusal ? { state: "failed", error: new Refusal(400, refusal) } : { state: "stored", runs },
        );
      }
    } catch (error) {
      update(among(some), { state: "failed", error });
    }
  }
}
