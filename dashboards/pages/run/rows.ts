/** The recorded rows behind a point of the chart. */
import type { RunTrace } from "../../../analytics/charts/trace.ts";
import { FLAG } from "../../../model/channels.ts";
import type { Finding } from "../../../model/finding.ts";
import type { RecordedRows } from "../../api.ts";
import { type Child, fill, h, joined } from "../kit/dom.ts";
import { clock, number, pk } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { button, empty, failure } from "../kit/layout.ts";
import { nameOf } from "../kit/names.ts";
import { column, table } from "../kit/table.ts";
import { spanAt } from "./readout.ts";

export type RowSource = (offset: number, limit: number) => Promise<RecordedRows>;
type Row = Record<string, string | number | null>;
type Evidence = Pick<Finding, "sample_start" | "sample_end">;

const SHOWN_ROWS = 11;
/** These have their own column, or are the same on every row. */
const NOT_CHANNELS = [
  "sample",
  "time",
  "row",
  "source",
  "flags",
  "pk",
  "speed",
  "run",
  "train",
  "vehicle",
  "driver",
  "line",
];

function notesOn(row: Row, findings: Evidence[]): Child {
  const [sample, flags] = [Number(row.sample), Number(row.flags)];
  return joined([
    findings.some(({ sample_start, sample_end }) => sample >= sample_start && sample <= sample_end) &&
      h("b", "over", t("evidence", "prueba")),
    flags & FLAG.suspectSpeed ? t("suspect speed", "velocidad dudosa") : "",
    flags & FLAG.suspectPosition ? t("suspect position", "posición dudosa") : "",
    flags & FLAG.suspectTime ? t("suspect time", "hora dudosa") : "",
    flags & FLAG.derivedSpeed ? t("derived speed", "velocidad calculada") : "",
    flags & FLAG.derivedPosition ? t("derived position", "posición calculada") : "",
  ]);
}

function rowsTable({ columns, rows }: RecordedRows, trace: RunTrace, findings: Evidence[], chosen: number): Child {
  if (rows.length === 0) return empty(t("These rows are not in this page", "Estas filas no están en esta página"));
  const records = rows.map((row): Row => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
  const channels = columns.filter((name) => !NOT_CHANNELS.includes(name) && records.some((row) => row[name] !== null));
  // What changes among these rows comes first, where it is seen without scrolling.
  const steady = (name: string) => Number(records.every((row) => row[name] === records[0][name]));
  channels.sort((a, b) => steady(a) - steady(b));
  const merged = records.some(({ source }) => source);
  const text = (value: Row[string]) => (typeof value === "number" ? number(value, 7) : value);
  const time = (at: string | number) => {
    const ms = +new Date(at) % 1000;
    return clock(at, trace.time_zone) + (ms ? `.${String(ms).padStart(3, "0")}` : "");
  };
  return table<Row>(
    t("Recorded rows", "Filas registradas"),
    records,
    [
      merged && column(t("File", "Archivo"), ({ source }) => Number(source) + 1, "number"),
      column(t("Row", "Fila"), (row) => row.row ?? Number(row.sample) + 1, "number"),
      column(nameOf("time"), (row) => time(row.time ?? 0), "tight"),
      column("PK", (row) => pk(row.pk as number | null), "number"),
      column("km/h", ({ speed }) => h("b", {}, text(speed)), "number"),
      column(nameOf("limit"), ({ sample }) => number(spanAt(trace.ceiling, Number(sample))?.kmh, 1), "number"),
      column(t("Notes", "Notas"), (row) => notesOn(row, findings), "tight"),
      ...channels.map((name) => column<Row>(name, (row) => text(row[name]), "tight")),
    ],
    ({ sample }) => (sample === chosen ? "chosen" : ""),
  );
}

export function rowsPanel(source: RowSource, trace: RunTrace, findings: Evidence[]) {
  const body = h("div");
  let [offset, chosen, turn] = [0, 0, 0];
  const load = async (wanted: number) => {
    offset = Math.max(0, Math.min(wanted, trace.samples - SHOWN_ROWS));
    const mine = ++turn;
    const content = await source(offset, SHOWN_ROWS).then((rows) => rowsTable(rows, trace, findings, chosen), failure);
    if (mine !== turn) return;
    fill(body, content);
    element.hidden = false;
  };
  const element = h(
    "div",
    { class: "rows", hidden: true },
    h(
      "header",
      {},
      h("h3", {}, t("Recorded rows", "Filas registradas")),
      h(
        "div",
        "actions",
        button(t("Earlier", "Anteriores"), () => load(offset - SHOWN_ROWS), "small"),
        button(t("Later", "Posteriores"), () => load(offset + SHOWN_ROWS), "small"),
      ),
    ),
    body,
  );
  const show = (sample: number) => {
    chosen = sample;
    return load(sample - Math.floor(SHOWN_ROWS / 2));
  };
  return { element, show };
}
