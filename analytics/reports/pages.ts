/** The report as a PDF. */

import { trendUnit } from "../../model/calendar.ts";
import { localText } from "../../model/time-zone.ts";
import { trendChart } from "../charts/trend.ts";
import { numberText, pkLabel } from "../charts/words.ts";
import { type Block, CHART_WIDTH, type PdfColumn, pdfOf } from "../pdf/pdf.ts";
import { type ByStatus, type Exposure, type Report, type SeriousCase, STATUSES, type Tally } from "./shape.ts";
import { WORDS, type Word } from "./words.ts";

/** For each state of review. The other formats list many more. */
const MOST_CASES = 100;

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

class Pages {
  constructor(private readonly report: Report) {}

  word = (key: Word): string => WORDS[key][this.report.language];
  number = (value: number | null, decimals = 0): string =>
    value === null ? "–" : numberText(value, this.report.language, decimals);
  time = (instant: string): string => localText(this.report.period.timezone, Date.parse(instant));
  private cells = (values: ByStatus<number | null>): string[] =>
    STATUSES.map((status) => this.number(values[status], 2));
  private numeric = (...keys: Word[]): PdfColumn[] => keys.map((key) => ({ title: this.word(key), numeric: true }));
  private wide = (key: Word): PdfColumn => ({ title: this.word(key), share: 1 });
  private heading = (key: Word): Block => ({ kind: "heading", text: this.word(key) });
  private lead = (key: Word): Block => ({ kind: "paragraph", text: this.word(key), leads: true });

  private table(columns: PdfColumn[], rows: string[][]): Block {
    return rows.length > 0 ? { kind: "table", columns, rows } : { kind: "paragraph", text: this.word("none") };
  }

  private exposures(first: Word, items: [name: string, item: Exposure & Tally][]): Block {
    return this.table(
      [this.wide(first), ...this.numeric("runs", "train_km", ...STATUSES)],
      items.map(([name, it]) => [name, this.number(it.runs), this.number(it.train_km), ...this.cells(it.violations)]),
    );
  }

  summary(): Block[] {
    const { totals, previous, notice } = this.report;
    const share = totals.share_of_runs_assessed;
    return [
      { kind: "note", text: notice },
      {
        kind: "figures",
        items: [
          [this.word("train_km"), this.number(totals.train_km)],
          [this.word("runs"), this.number(totals.runs)],
          [this.word("share_of_runs_assessed"), share === null ? "–" : `${this.number(share * 100, 2)} %`],
          [this.word("assessed_km"), this.number(totals.assessed_km)],
          [this.word("advisories"), this.number(totals.advisories)],
        ],
      },
      this.heading("totals"),
      this.exposures("period", [
        [this.word("thisPeriod"), totals],
        [`${previous.from} – ${previous.to}`, previous],
      ]),
    ];
  }

  codes(): Block[] {
    const table = (text: string, values: (code: Tally) => ByStatus<number | null>): Block[] => [
      { kind: "heading", level: 2, text },
      this.table(
        [{ title: this.word("code") }, this.wide("name"), ...this.numeric(...STATUSES)],
        this.report.codes.map((it) => [
          it.code + (it.common_safety_indicator ? " *" : ""),
          it.title,
          ...this.cells(values(it)),
        ]),
      ),
    ];
    return [
      this.heading("codes"),
      this.lead("codesLead"),
      ...table(this.word("counts"), (code) => code.violations),
      ...table(capitalised(this.word("perMillion")), (code) => code.per_million_train_km),
    ];
  }

  trend(): Block[] {
    const { trend, period, language } = this.report;
    const monthly = trendUnit(period.from, period.to) === "month";
    const points = (["confirmed", "unreviewed"] as const).flatMap((status) =>
      trend.map(({ from, per_million_train_km: rates }) => ({
        period: monthly ? from.slice(0, 7) : from,
        value: rates[status],
        series: this.word(status),
      })),
    );
    const chart = trendChart(points, { language, width: CHART_WIDTH, label: this.word("perMillion") });
    return [
      this.heading("trend"),
      { kind: "charts", charts: this.report.totals.runs > 0 ? [chart] : [] },
      this.exposures(
        "from",
        trend.map((it) => [it.from, it]),
      ),
    ];
  }

  places(): Block[] {
    const { lines, hot_spots, rules } = this.report;
    return [
      this.heading("lines"),
      this.exposures(
        "line",
        lines.map((it) => [it.line ?? "–", it]),
      ),
      this.heading("hot_spots"),
      this.lead("hotSpotsLead"),
      this.table(
        [{ title: this.word("line") }, { title: this.word("pk") }, this.wide("near"), ...this.numeric(...STATUSES)],
        hot_spots.map((it) => [it.line, `${it.pk_from} – ${it.pk_to}`, it.near ?? "", ...this.cells(it.violations)]),
      ),
      this.heading("rules"),
      this.lead("rulesLead"),
      this.table(
        [this.wide("rule"), ...this.numeric(...STATUSES, "runs_not_assessed")],
        rules.map((it) => [it.title, ...this.cells(it.violations), this.number(it.runs_not_assessed)]),
      ),
    ];
  }

  private caseRow(it: SeriousCase): string[] {
    const stacked = (...parts: (string | null)[]): string => parts.filter(Boolean).join("\n");
    return [
      this.time(it.start).replace(" ", "\n"),
      stacked(it.line, it.pk === null ? null : pkLabel(it.pk)),
      stacked(it.train, it.vehicle),
      it.driver ?? "",
      stacked(it.code, this.word(it.severity)),
      `${it.sentence}\n${it.article} · ${it.id}`,
    ];
  }

  seriousCases(): Block[] {
    const { serious_cases: cases, serious_cases_left_out } = this.report;
    const narrow = (key: Word, share: number): PdfColumn => ({ title: this.word(key), share });
    const columns = [
      narrow("start", 1.1),
      narrow("line", 0.9),
      narrow("train", 1),
      { title: this.word("driver") },
      { title: this.word("code") },
      narrow("sentence", 4.6),
    ];
    const groups = STATUSES.map((status) => cases.filter((it) => it.status === status)).filter(
      (group) => group.length > 0,
    );
    const leftOut = groups.reduce((sum, group) => sum + Math.max(0, group.length - MOST_CASES), serious_cases_left_out);
    const blocks = groups.flatMap((group): Block[] => [
      { kind: "heading", level: 2, text: `${this.word(group[0].status)} (${this.number(group.length)})` },
      this.table(
        columns,
        group.slice(0, MOST_CASES).map((it) => this.caseRow(it)),
      ),
    ]);
    if (leftOut > 0)
      blocks.push({ kind: "note", text: `${this.word("serious_cases_left_out")}: ${this.number(leftOut)}` });
    return [
      this.heading("serious_cases"),
      this.lead("seriousLead"),
      ...(blocks.length > 0 ? blocks : [this.table([], [])]),
    ];
  }

  method(): Block[] {
    const { period, made_at, custody_head } = this.report;
    return [
      this.heading("method"),
      { kind: "list", items: [this.word("methodRuns"), this.word("methodAssessed")] },
      {
        kind: "facts",
        items: [
          [this.word("timezone"), period.timezone],
          [this.word("made_at"), this.time(made_at)],
          [this.word("custody_head"), custody_head ?? "–"],
        ],
      },
    ];
  }
}

export function reportPdf(report: Report): Uint8Array {
  const pages = new Pages(report);
  const { language, period, line, revision, simulated } = report;
  const scope = [
    `${period.from} – ${period.to}`,
    line && `${pages.word("line")} ${line}`,
    revision && `${pages.word("revision")} ${revision}`,
  ];
  const subtitle = scope.filter(Boolean).join(" · ");
  return pdfOf(
    {
      language,
      title: pages.word("title"),
      subtitle,
      footer: `Baliza · ${pages.word("title")} · ${subtitle}`,
      banner: simulated ? pages.word("simulated") : undefined,
      blocks: [
        pages.summary(),
        pages.codes(),
        pages.trend(),
        pages.places(),
        pages.seriousCases(),
        pages.method(),
      ].flat(),
    },
    new Date(report.made_at),
  );
}
