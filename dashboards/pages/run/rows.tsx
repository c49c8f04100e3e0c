/** The recorded rows behind a point of the chart. */
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { clamp } from "../../../analytics/charts/run-frame.ts";
import type { RunTrace } from "../../../analytics/charts/trace.ts";
import { placeLabel } from "../../../analytics/charts/words.ts";
import { FLAG } from "../../../model/channels.ts";
import type { Finding } from "../../../model/finding.ts";
import { shortChannelName, valueName } from "../../../model/glossary/channels.ts";
import type { RecordedRows } from "../../api.ts";
import { clock, NOTHING, number } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { useAnswer } from "../ui/hooks.ts";
import { Answered, Button, Empty } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { spanAt } from "./viewport.ts";

export type RowSource = (offset: number, limit: number) => Promise<RecordedRows>;
type Row = Record<string, string | number | null>;

interface RowsProps {
  source: RowSource;
  trace: RunTrace;
  findings: Pick<Finding, "rule" | "sample_start" | "sample_end">[];
  chosen: number;
}

const SHOWN_ROWS = 11;
/** These have their own column, or are the same on every row. */
const NOT_CHANNELS = "sample time row source flags pk speed run train vehicle driver line".split(" ");

const rowsTitle = (): string => t("Recorded rows", "Filas registradas");

function notesOn(row: Row, findings: RowsProps["findings"]): ComponentChildren {
  const [sample, flags] = [Number(row.sample), Number(row.flags)];
  const names: Record<keyof typeof FLAG, string> = {
    suspectSpeed: t("suspect speed", "velocidad dudosa"),
    suspectPosition: t("suspect position", "posición dudosa"),
    suspectTime: t("suspect time", "hora dudosa"),
    derivedSpeed: t("derived speed", "velocidad calculada"),
    derivedPosition: t("derived position", "posición calculada"),
    rowsLost: t("rows set aside beside it", "filas apartadas a su lado"),
    unseen: t("unrecorded running before it", "marcha sin registrar antes de ella"),
  };
  return joined([
    findings.some(({ sample_start, sample_end }) => sample >= sample_start && sample <= sample_end) && (
      <b class="over">{t("evidence", "evidencia")}</b>
    ),
    ...Object.entries(names).map(([flag, name]) => (flags & FLAG[flag as keyof typeof FLAG] ? name : "")),
  ]);
}

function rowsTable({ columns, rows }: RecordedRows, { trace, findings, chosen }: RowsProps): VNode {
  if (rows.length === 0)
    return <Empty title={t("These rows are not in this page", "Estas filas no están en esta página")} />;
  const records = rows.map((row): Row => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
  const channels = columns.filter((name) => !NOT_CHANNELS.includes(name) && records.some((row) => row[name] !== null));
  // What a finding rests on comes first, where it is seen without scrolling, and then what changes among these rows.
  const evidence: string[] = [...new Set(findings.map(({ rule }) => rule))].flatMap(
    (rule) => trace.evidence[rule] ?? [],
  );
  const rank = (name: string) =>
    evidence.includes(name) ? -1 : Number(records.every((row) => row[name] === records[0][name]));
  channels.sort((a, b) => rank(a) - rank(b));
  const merged = records.some(({ source }) => source);
  const text = (name: string, value: Row[string]) =>
    typeof value === "number" ? number(value, 7) : value && say(valueName(name, value));
  const time = (at: string | number) => {
    const ms = +new Date(at) % 1000;
    return clock(at, trace.time_zone) + (ms ? `.${String(ms).padStart(3, "0")}` : "");
  };
  const place = ({ line, pk }: Row) =>
    typeof pk === "number" ? placeLabel(trace, { line: line as string, pk }) : NOTHING;
  return table<Row>(
    rowsTitle(),
    records,
    [
      merged && column(t("File", "Archivo"), ({ source }) => Number(source) + 1, "number"),
      column(t("Row", "Fila"), (row) => row.row ?? Number(row.sample) + 1, "number"),
      column(nameOf("time"), (row) => time(row.time ?? 0), "tight"),
      column("PK", place, "number"),
      column("km/h", ({ speed }) => <b>{text("speed", speed)}</b>, "number"),
      column(nameOf("limit"), ({ sample }) => number(spanAt(trace.ceiling, Number(sample))?.kmh, 1), "number"),
      column(t("Notes", "Notas"), (row) => notesOn(row, findings), "tight"),
      ...channels.map((name) => column<Row>(say(shortChannelName(name)), (row) => text(name, row[name]), "tight")),
    ],
    { rowClass: ({ sample }) => (sample === chosen ? "chosen" : "") },
  );
}

export function RowsPanel(props: RowsProps): VNode {
  const { source, trace, chosen } = props;
  const [moved, setMoved] = useState<{ chosen: number; offset: number }>();
  const wanted = moved?.chosen === chosen ? moved.offset : chosen - Math.floor(SHOWN_ROWS / 2);
  const offset = clamp(wanted, 0, Math.max(0, trace.samples - SHOWN_ROWS));
  const answer = useAnswer(() => source(offset, SHOWN_ROWS), [trace, offset]);
  return (
    <div class="rows">
      <header>
        <h3>{rowsTitle()}</h3>
        <div class="actions">
          <Button class="small" onClick={() => setMoved({ chosen, offset: offset - SHOWN_ROWS })}>
            {t("Earlier", "Anteriores")}
          </Button>
          <Button class="small" onClick={() => setMoved({ chosen, offset: offset + SHOWN_ROWS })}>
            {t("Later", "Posteriores")}
          </Button>
        </div>
      </header>
      <Answered answer={answer}>{(rows) => rowsTable(rows, props)}</Answered>
    </div>
  );
}
