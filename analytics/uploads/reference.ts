/** Changes to reference data, with what they do to the stored runs. */
import { z } from "zod";
import { InputError } from "../../model/errors.ts";
import { day, label } from "../../model/fields.ts";
import { labelKey } from "../../model/label.ts";
import { type Line, lineSchema } from "../../model/line.ts";
import { type Ltv, ltvSchema } from "../../model/ltv.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { DAY_MS, wallToUtc } from "../../model/time-zone.ts";
import { type Train, trainSchema } from "../../model/train.ts";
import { remedy, validate } from "../../model/validate.ts";
import { type Recheck, recheck } from "../../pipeline/recheck/recheck.ts";
import { describeRulebook } from "../../rules/catalogue.ts";
import { findingOf } from "../../store/core/records.ts";
import type { Store } from "../../store/core/store.ts";
import { libraryWith, readLibrary, removeFromLibrary, saveLibrary } from "../../store/reference/catalogue.ts";
import { type Library, libraryOf } from "../../store/reference/library.ts";
import { knownLine } from "./known-line.ts";
import type { ReferencePreview } from "./preview-shapes.ts";
import { type Reach, reachOf, runsReached } from "./touched.ts";

const CHANGES_SHOWN = 200;

const list = <S extends z.ZodType>(item: S) => z.array(item).max(10_000).default([]);
const wallOrInstant = z.iso.datetime({
  local: true,
  offset: true,
  error: remedy(phrase("Give a date and time, as 2024-03-12T10:00.", "Indique una fecha y una hora.")),
});
const changeSchema = z.strictObject({
  ltvs: list(
    ltvSchema.extend({ line: label, valid_from: wallOrInstant.optional(), valid_to: wallOrInstant.optional() }),
  ),
  trains: list(trainSchema),
  withdraw_ltvs: list(z.strictObject({ line: label, id: label })),
  withdraw_trains: list(z.strictObject({ number: label, date: day.optional() })),
  lines: list(
    lineSchema
      .pick({ id: true, name: true, timezone: true })
      .extend({ rulebook: label.optional(), speeds: lineSchema.shape.speeds.unwrap().optional() }),
  ),
  recheck: z.strictObject({ line: label, from: day, to: day }).partial().optional(),
});

function placed(library: Library, ltv: Ltv & { line: string }): Ltv {
  const { id, timezone = "UTC" } = knownLine(library, ltv.line);
  const [valid_from, valid_to] = [ltv.valid_from, ltv.valid_to].map((text) =>
    !text || /Z$|[+-]\d\d:\d\d$/.test(text)
      ? text
      : new Date(wallToUtc(timezone, Date.parse(`${text}Z`))).toISOString(),
  );
  if (valid_from && valid_to && Date.parse(valid_to) <= Date.parse(valid_from)) {
    throw new InputError(
      phrase("LTV {id} ends before it begins", "La LTV {id} termina antes de empezar", ltv),
      phrase("Check `valid_from` and `valid_to`.", "Revise sus fechas."),
    );
  }
  return { ...ltv, line: id, valid_from, valid_to };
}

const ltvKey = (ltv: Pick<Ltv, "line" | "id">): string => `${labelKey(ltv.line ?? "")}/${ltv.id}`;
const trainKey = (train: Pick<Train, "number" | "date">): string => `${labelKey(train.number ?? "")}/${train.date}`;

function withdrawn<K, T extends K>(
  items: T[],
  wanted: K[],
  key: (item: K) => string,
  missing: (item: K) => Sentence,
): T[] {
  return wanted.flatMap((one) => {
    const found = items.filter((item) => key(item) === key(one));
    if (found.length === 0)
      throw new InputError(missing(one), phrase("Load the list again.", "Vuelva a cargar la página."));
    return found;
  });
}

export interface Plan {
  add: Library;
  remove?: Pick<Library, "ltvs" | "trains">;
  /** Runs to judge again besides those that it touches. */
  also?: Reach;
}

/** What is not given stays as it is stored. */
function editedLine(library: Library, edit: z.output<typeof changeSchema>["lines"][number]): Line {
  const old = library.lines.find(({ id }) => labelKey(id) === labelKey(edit.id));
  const line = validate(lineSchema, { ...old, ...edit, id: old?.id ?? edit.id }, "");
  describeRulebook(library.rulebooks.find(({ id }) => id === line.rulebook) ?? line.rulebook);
  return { ...line, name: line.name || undefined };
}

export async function planOf(store: Store, input: unknown): Promise<Plan> {
  const change = validate(changeSchema, input, "");
  const library = await readLibrary(store);
  if (change.trains.some(({ number }) => !number)) {
    throw new InputError(
      phrase(
        "A train document has no number, so no run could find it",
        "Un documento del tren no tiene número, así que ninguna circulación lo encontraría",
      ),
      phrase("Add `number` to it.", "Añádale el número del tren."),
    );
  }
  const lines = change.lines.map((edit) => editedLine(library, edit));
  const withLines = libraryWith(library, libraryOf({ lines }));
  const { line, from, to } = change.recheck ?? {};
  return {
    add: libraryOf({ lines, ltvs: change.ltvs.map((ltv) => placed(withLines, ltv)), trains: change.trains }),
    remove: {
      ltvs: withdrawn<Pick<Ltv, "line" | "id">, Ltv>(library.ltvs, change.withdraw_ltvs, ltvKey, ({ id }) =>
        phrase("The store has no LTV {id}", "No hay ninguna LTV {id} guardada", { id }),
      ),
      trains: withdrawn<Pick<Train, "number" | "date">, Train>(
        library.trains,
        change.withdraw_trains,
        trainKey,
        ({ number = "" }) =>
          phrase("The store has no document for train {number}", "No hay ningún documento del tren {number}", {
            number,
          }),
      ),
    },
    also: change.recheck && {
      line,
      fromMs: from ? Date.parse(from) : undefined,
      toMs: to ? Date.parse(to) + DAY_MS : undefined,
    },
  };
}

function runsTouched(store: Store, library: Library, { add, remove, also }: Plan): Promise<string[]> {
  // An LTV that is corrected touches the runs of its old days as well as those of its new ones.
  const corrected = new Set(add.ltvs.map(ltvKey));
  const ltvs = library.ltvs.filter((ltv) => corrected.has(ltvKey(ltv)));
  const reaches = [add, libraryOf(remove), libraryOf({ ltvs })].flatMap(reachOf);
  return runsReached(store, also ? [also, ...reaches] : reaches, add.lines.length > 0);
}

function previewOf({ runs, changes, unread }: Recheck): ReferencePreview {
  const sum = (list: "appear" | "disappear" | "change"): number => changes.reduce((n, run) => n + run[list].length, 0);
  return {
    runs,
    unread: unread.slice(0, CHANGES_SHOWN),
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
export async function previewChange(store: Store, plan: Plan, signal?: AbortSignal): Promise<ReferencePreview> {
  const stored = await readLibrary(store);
  const left = {
    ltvs: stored.ltvs.filter((ltv) => !plan.remove?.ltvs.includes(ltv)),
    trains: stored.trains.filter((train) => !plan.remove?.trains.includes(train)),
  };
  const library = libraryWith({ ...stored, ...left }, plan.add);
  return previewOf(
    await recheck(store, {
      library,
      scope: { runs: await runsTouched(store, stored, plan) },
      signal,
      background: true,
    }),
  );
}

/** Call it for one change at a time, or the later one's judgements could be replaced by the earlier one's. */
export async function applyChange(
  store: Store,
  actor: string,
  plan: Plan,
  signal?: AbortSignal,
): Promise<ReferencePreview> {
  const runs = await runsTouched(store, await readLibrary(store), plan);
  for (const ltv of plan.remove?.ltvs ?? []) await removeFromLibrary(store, actor, "ltvs", ltv);
  for (const train of plan.remove?.trains ?? []) await removeFromLibrary(store, actor, "trains", train);
  await saveLibrary(store, actor, plan.add);
  const done = await recheck(store, {
    library: await readLibrary(store),
    scope: { runs },
    applyAs: actor,
    signal,
    background: true,
  });
  if (signal?.aborted) {
    throw new InputError(
      phrase(
        "The change is saved, but the server stopped during the recheck",
        "El cambio está guardado, pero el servidor se detuvo durante la comprobación",
      ),
      phrase(
        "Check the stored runs again, under Settings.",
        "Vuelva a comprobar las circulaciones guardadas, en Ajustes.",
      ),
    );
  }
  return previewOf(done);
}
