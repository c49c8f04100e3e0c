/** Changes to LTVs and train documents, with what they do to the stored runs. */
import { z } from "zod";
import { parseLtvs, parseTrain } from "../../ingest/reference/parse.ts";
import { addDays } from "../../model/calendar.ts";
import { InputError } from "../../model/errors.ts";
import { day, label } from "../../model/fields.ts";
import { groupBy } from "../../model/group.ts";
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { type Ltv, ltvSchema } from "../../model/ltv.ts";
import { wallToUtc } from "../../model/time-zone.ts";
import { type Train, trainSchema } from "../../model/train.ts";
import { validate } from "../../model/validate.ts";
import type { InputBytes } from "../../pipeline/judging/check.ts";
import { type Recheck, recheck } from "../../pipeline/recheck/recheck.ts";
import { CLEAR } from "../../store/access/lens.ts";
import { findingOf } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { libraryWith, readLibrary, removeFromLibrary, saveLibrary } from "../../store/reference/catalogue.ts";
import { type Library, libraryOf } from "../../store/reference/library.ts";
import { createResolver } from "../../store/reference/resolver.ts";
import { validityOf } from "../queries/line.ts";
import { where } from "../queries/mirror.ts";
import { runIdsOf } from "../queries/runs.ts";
import { scopeOf, selectRuns } from "../queries/select.ts";
import type { ReferenceChange, ReferencePreview } from "./preview-shapes.ts";

const CHANGES_SHOWN = 200;

const list = <S extends z.ZodType>(item: S) => z.array(item).max(10_000).default([]);
const wallOrInstant = z.iso.datetime({
  local: true,
  offset: true,
  error: "Give a date and time, as 2024-03-12T10:00.",
});
const changeSchema = z.strictObject({
  ltvs: list(
    ltvSchema.extend({ line: label, valid_from: wallOrInstant.optional(), valid_to: wallOrInstant.optional() }),
  ),
  trains: list(trainSchema),
  withdraw_ltvs: list(z.strictObject({ line: label, id: label })),
  withdraw_trains: list(z.strictObject({ number: label, date: day.optional() })),
});

export function knownLine(library: Library, id: string): Line {
  const line = createResolver(libraryOf({ lines: library.lines })).lineOf(id);
  if (!line) throw new InputError(`The store has no line ${id}`, "Check its id, or add it with `baliza load --line`.");
  return line;
}

function placed(library: Library, ltv: Ltv & { line: string }): Ltv {
  const { id, timezone = "UTC" } = knownLine(library, ltv.line);
  const [valid_from, valid_to] = [ltv.valid_from, ltv.valid_to].map((text) =>
    !text || /Z$|[+-]\d\d:\d\d$/.test(text)
      ? text
      : new Date(wallToUtc(timezone, Date.parse(`${text}Z`))).toISOString(),
  );
  const [fromMs, toMs] = validityOf({ valid_from, valid_to });
  if (toMs <= fromMs) throw new InputError(`LTV ${ltv.id} ends before it begins`, "Check `valid_from` and `valid_to`.");
  return { ...ltv, line: id, valid_from, valid_to };
}

const ltvKey = (ltv: Pick<Ltv, "line" | "id">): string => `${labelKey(ltv.line ?? "")}/${ltv.id}`;
const trainKey = (train: Pick<Train, "number" | "date">): string => `${labelKey(train.number ?? "")}/${train.date}`;

function withdrawn<K, T extends K>(items: T[], wanted: K[], key: (item: K) => string, what: (item: K) => string): T[] {
  return wanted.flatMap((one) => {
    const found = items.filter((item) => key(item) === key(one));
    if (found.length === 0) throw new InputError(`The store has no ${what(one)}`, "Load the list again.");
    return found;
  });
}

interface Plan {
  add: Library;
  remove: Pick<Library, "ltvs" | "trains">;
  /** The library afterwards. */
  library: Library;
  /** The stored runs that may be judged differently. */
  runs: string[];
}

async function planOf(store: Store, input: unknown): Promise<Plan> {
  const change = validate(changeSchema, input, "change");
  const scope = await scopeOf(store, CLEAR);
  const { library } = scope;
  if (change.trains.some(({ number }) => !number)) {
    throw new InputError("A train document has no number, so no run could find it", "Add `number` to it.");
  }
  const add = libraryOf({ ltvs: change.ltvs.map((ltv) => placed(library, ltv)), trains: change.trains });
  const remove = {
    ltvs: withdrawn<Pick<Ltv, "line" | "id">, Ltv>(library.ltvs, change.withdraw_ltvs, ltvKey, ({ id }) => `LTV ${id}`),
    trains: withdrawn<Pick<Train, "number" | "date">, Train>(
      library.trains,
      change.withdraw_trains,
      trainKey,
      ({ number }) => `document for train ${number}`,
    ),
  };
  const left = {
    ltvs: library.ltvs.filter((ltv) => !remove.ltvs.includes(ltv)),
    trains: library.trains.filter((train) => !remove.trains.includes(train)),
  };

  // An LTV that is corrected touches the runs of its old days as well as those of its new ones.
  const corrected = new Set(add.ltvs.map(ltvKey));
  const ltvs = [...add.ltvs, ...remove.ltvs, ...library.ltvs.filter((ltv) => corrected.has(ltvKey(ltv)))];
  const { start, end } = scope.runs.numbers;
  const touched = new Set<number>();
  for (const [line, ofLine] of groupBy(ltvs, (ltv) => ltv.line ?? "")) {
    const times = ofLine.map(validityOf);
    const during = (row: number): boolean => times.some(([fromMs, toMs]) => end[row] >= fromMs && start[row] < toMs);
    for (const row of where(selectRuns(scope, { line }), during)) touched.add(row);
  }
  for (const { number, date } of [...add.trains, ...remove.trains]) {
    // A day on either side covers any line's zone.
    const days = date ? { from: addDays(date, -1), to: addDays(date, 1) } : {};
    for (const row of selectRuns(scope, { train: number, ...days })) touched.add(row);
  }
  return { add, remove, library: libraryWith({ ...library, ...left }, add), runs: runIdsOf(scope, touched) };
}

function previewOf({ runs, changes }: Recheck): ReferencePreview {
  const sum = (list: "appear" | "disappear" | "change"): number => changes.reduce((n, run) => n + run[list].length, 0);
  return {
    runs,
    totals: { runs: changes.length, appear: sum("appear"), disappear: sum("disappear"), change: sum("change") },
    changes: changes.slice(0, CHANGES_SHOWN).map((run) => ({
      ...run,
      appear: run.appear.map(findingOf),
      disappear: run.disappear.map(findingOf),
      change: run.change.map(({ before, after }) => ({ before: findingOf(before), after: findingOf(after) })),
    })),
  };
}

/** Stores nothing. */
export async function previewChange(store: Store, input: unknown, signal?: AbortSignal): Promise<ReferencePreview> {
  const { library, runs } = await planOf(store, input);
  return previewOf(await recheck(store, { library, scope: { runs }, signal }));
}

/** Call it for one change at a time, or the later one's judgements could be replaced by the earlier one's. */
export async function applyChange(
  store: Store,
  actor: string,
  input: unknown,
  signal?: AbortSignal,
): Promise<ReferencePreview> {
  const { add, remove, runs } = await planOf(store, input);
  for (const ltv of remove.ltvs) await removeFromLibrary(store, actor, "ltvs", ltv);
  for (const train of remove.trains) await removeFromLibrary(store, actor, "trains", train);
  await saveLibrary(store, actor, add);
  const done = await recheck(store, { library: await readLibrary(store), scope: { runs }, applyAs: actor, signal });
  if (signal?.aborted) {
    throw new InputError("The change is saved, but the server stopped during the recheck", "Run `baliza recheck`.");
  }
  return previewOf(done);
}

export async function readChange(
  store: Store,
  kind: "ltvs" | "train",
  { name, bytes }: InputBytes,
  line?: string,
): Promise<ReferenceChange> {
  if (kind === "train") return { trains: [parseTrain(bytes, name)] };
  const library = await readLibrary(store);
  const { lineOf } = createResolver(library, { line: line && knownLine(library, line).id });
  const ltvs = await parseLtvs(bytes, name, { lineOf, line: lineOf(null)?.id });
  const stray = ltvs.find((ltv) => !ltv.line);
  if (stray)
    throw new InputError(`LTV ${stray.id} names no line`, "Choose its line, or add a `line` column.", { file: name });
  return { ltvs };
}
