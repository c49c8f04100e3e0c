/** What a verdict does not cover: the rules that could not be assessed, and the faults of the data. */
import type { NotAssessed } from "../../../model/finding.ts";
import type { QualityNote } from "../../../model/run.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { clock, pkRange, range } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { card, english, more } from "../kit/layout.ts";
import { findingTitle } from "../kit/lists.ts";
import type { Known } from "../kit/names.ts";
import { noteTitle } from "./note-titles.ts";

const OPEN_ITEMS = 5;

function shortList(items: Child[]): Child {
  const list = (some: Child[]) =>
    h(
      "ul",
      "notes",
      some.map((item) => h("li", {}, item)),
    );
  const rest = items.slice(OPEN_ITEMS);
  return [
    list(items.slice(0, OPEN_ITEMS)),
    rest.length > 0 && more(t(`${rest.length} more`, `${rest.length} más`), list(rest)),
  ];
}

function stretchOf({ start, end, pk_start, pk_end }: Partial<NotAssessed>, zone: string): string {
  if (!start) return "";
  const times = range(clock(start, zone), clock(end ?? start, zone));
  return typeof pk_start === "number" ? `${times} (PK ${pkRange(pk_start, pk_end)})` : times;
}

function stretches(items: NotAssessed[], zone: string): Child {
  const all = [...new Set(items.map((item) => stretchOf(item, zone)))].filter(Boolean);
  const text = h("div", "quiet", joined(all, "; "));
  return all.length > OPEN_ITEMS ? more(t(`${all.length} stretches`, `${all.length} tramos`), text) : text;
}

export function notAssessedCard(known: Pick<Known, "rules">, all: NotAssessed[], zone: string): Child {
  const byReason = new Map<string, NotAssessed[]>();
  // Stretches first: they are what makes a verdict incomplete.
  for (const item of all.toSorted((a, b) => Number(!a.start) - Number(!b.start))) {
    const reason = t(item.reason, item.reason_es);
    byReason.set(reason, [...(byReason.get(reason) ?? []), item]);
  }
  const items = [...byReason].map(([reason, same]) => [
    h("b", {}, [...new Set(same.map((item) => findingTitle(known, item)))].join(", ")),
    h("div", {}, reason),
    stretches(same, zone),
  ]);
  const note = t("The verdict says nothing of these.", "El resultado no dice nada de esto.");
  return items.length > 0 && card({ title: t("Not assessed", "No evaluado"), note }, shortList(items));
}

export function qualityList(notes: QualityNote[], zone: string): Child {
  return shortList(
    notes.map((note) => [
      h("b", {}, noteTitle(note.kind)),
      h("div", {}, note.message_es ? t(note.message, note.message_es) : english(note.message)),
      h("div", "quiet", stretchOf(note, zone)),
    ]),
  );
}
