/** What a verdict covers and what it does not: the rules that could not be assessed, and the faults of the data. */
import type { ComponentChildren, VNode } from "preact";
import type { Coverage, NotAssessed } from "../../../model/finding.ts";
import { groupBy } from "../../../model/group.ts";
import type { QualityNote } from "../../../model/run.ts";
import { clock, number, pkRange, range } from "../kit/format.ts";
import { language, say, t, twin } from "../kit/language.ts";
import { type Known, nameOf, ruleTitle } from "../kit/names.ts";
import { Card, More, Notice } from "../ui/layout.tsx";
import { findingTitle } from "../ui/lists.tsx";
import { noteTitle } from "./note-titles.ts";
import { Paged } from "./paged.tsx";

const OPEN_ITEMS = 5;
const MOST_STRETCHES = 200;

function shortList<Item>(items: Item[], show: (item: Item) => ComponentChildren): VNode {
  const list = (some: Item[]) => (
    <ul class="notes">
      {some.map((item, i) => (
        <li key={i}>{show(item)}</li>
      ))}
    </ul>
  );
  const rest = items.slice(OPEN_ITEMS);
  return (
    <>
      {list(items.slice(0, OPEN_ITEMS))}
      {rest.length > 0 && (
        <More summary={t("{count} more", "{count} más", { count: number(rest.length) })}>
          <Paged rows={rest}>{list}</Paged>
        </More>
      )}
    </>
  );
}

function stretchOf({ start, end, pk_start, pk_end }: Partial<NotAssessed>, zone: string): string {
  if (!start) return "";
  const times = range(clock(start, zone), clock(end ?? start, zone));
  return typeof pk_start === "number" ? `${times} (PK ${pkRange(pk_start, pk_end)})` : times;
}

function Stretches({ items, zone }: { items: NotAssessed[]; zone: string }): VNode {
  const all = [...new Map(items.flatMap((item) => (item.start ? [[item.start + item.end, item]] : []))).values()];
  const listed = all.slice(0, MOST_STRETCHES).map((item) => stretchOf(item, zone));
  const text = <div class="quiet">{[...listed, ...(all.length > listed.length ? ["…"] : [])].join("; ")}</div>;
  const summary = t("{count} stretches", "{count} tramos", { count: number(all.length) });
  return all.length > OPEN_ITEMS ? <More summary={summary}>{text}</More> : text;
}

export function CoverageNotice({ known, coverage }: { known: Pick<Known, "rules">; coverage: Coverage }): VNode {
  const { speed_only, summary, supply, checked } = coverage;
  return (
    <Notice tone={speed_only ? "warn" : "plain"}>
      {say(summary)} {supply && say(supply)}
      {!speed_only && checked.length > 0 && (
        <More summary={t("The rules that were checked", "Las reglas que se comprobaron")}>
          <p>{checked.map((rule) => ruleTitle(known, rule)).join(" · ")}</p>
        </More>
      )}
    </Notice>
  );
}

interface NotAssessedProps {
  known: Pick<Known, "rules">;
  items: NotAssessed[];
  zone: string;
}

export function NotAssessedCard({ known, items, zone }: NotAssessedProps): VNode | null {
  if (items.length === 0) return null;
  // Stretches first: they are what makes a verdict incomplete.
  const sorted = items.toSorted((a, b) => Number(!a.start) - Number(!b.start));
  return (
    <Card
      title={nameOf("not_assessed")}
      note={t("The verdict says nothing of these.", "El resultado no dice nada de esto.")}
    >
      {shortList([...groupBy(sorted, (item) => twin(item.reason, item.reason_es))], ([reason, same]) => (
        <>
          <b>{[...new Set(same.map((item) => findingTitle(known, item)))].join(", ")}</b>
          <div>{reason}</div>
          <Stretches items={same} zone={zone} />
        </>
      ))}
    </Card>
  );
}

export function QualityList({ notes, zone }: { notes: QualityNote[]; zone: string }): VNode {
  return shortList(notes, (note) => (
    <>
      <b>{noteTitle(note.kind)}</b>
      <div lang={note.message_es ? language() : "en"}>{twin(note.message, note.message_es)}</div>
      <div class="quiet">{stretchOf(note, zone)}</div>
    </>
  ));
}
