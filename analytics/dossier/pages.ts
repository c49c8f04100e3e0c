/** The dossier's PDF. */

import { groupBy } from "../../model/group.ts";
import { messageIn } from "../../model/note.ts";
import type { Language } from "../../model/phrase.ts";
import { localText } from "../../model/time-zone.ts";
import type { Review } from "../../store/reviews.ts";
import { laneCharts } from "../charts/lanes.ts";
import { runChart } from "../charts/run-chart.ts";
import { numberText, pkLabel } from "../charts/words.ts";
import type { Investigation, Moment } from "../investigation/shapes.ts";
import { type Block, CHART_WIDTH, type PdfColumn, pdfOf } from "../pdf/pdf.ts";
import type { RunPage } from "../queries/shapes.ts";
import type { Manifest } from "./format.ts";
import { WORDS } from "./words.ts";

export interface Contents {
  investigation: Investigation;
  /** Of the whole run. */
  findings: RunPage["findings"];
  reviews: Review[];
  manifest: Manifest;
}

const figure = (title: string): PdfColumn => ({ title, numeric: true });
const wide = (title: string): PdfColumn => ({ title, share: 1 });
const section = (text: string, shown: unknown[], ...blocks: Block[]): Block[] =>
  shown.length > 0 ? [{ kind: "heading", text }, ...blocks] : [];
const table = (text: string, columns: PdfColumn[], rows: string[][]): Block[] =>
  section(text, rows, { kind: "table", columns, rows });
const list = (text: string, items: string[]): Block[] => section(text, items, { kind: "list", items });

class Pages {
  constructor(
    readonly contents: Contents,
    readonly language: Language,
    readonly it = contents.investigation,
  ) {}

  word = (key: keyof typeof WORDS): string => WORDS[key][this.language];
  local = (time: string): string => localText(this.it.time_zone, Date.parse(time));
  number = (value: number | null): string => (value === null ? "–" : numberText(value, this.language, 1));
  place = (pk: number | null): string => (pk === null ? "–" : pkLabel(pk));
  moment = ({ time, pk, speed }: Moment): string[] => [this.local(time).slice(11), this.place(pk), this.number(speed)];
  momentColumns = (): PdfColumn[] => [{ title: this.word("time") }, figure("pk"), figure("km/h")];

  opening(): Block[] {
    const { it, word, language } = this;
    const { run, trace, earlier } = it;
    const facts: [string, string | null][] = [
      [word("run"), run.id],
      [word("vehicle"), run.vehicle],
      [word("driver"), run.driver],
      [word("line"), [run.line, it.line_name].filter(Boolean).join(", ")],
      [word("period"), `${this.local(it.from)} – ${this.local(it.to).slice(11)} (${it.time_zone})`],
      [word("rulebook"), `${run.rulebook} (${run.rulebook_version})`],
      [word("verdict"), word(run.verdict)],
    ];
    const view = { language, width: CHART_WIDTH, band: earlier.band, marker: Date.parse(it.focus.time) };
    // A finding outside the time shown keeps its number, and is not drawn.
    const findings = this.contents.findings.map((finding) =>
      it.findings.some(({ id }) => id === finding.id) ? finding : { ...finding, pk_start: null, pk_end: null },
    );
    const charts = [runChart(trace, findings, { ...view, height: 290 }), ...laneCharts(trace, view)];
    return [
      { kind: "facts", items: facts.filter((fact): fact is [string, string] => Boolean(fact[1])) },
      ...list(
        word("summary"),
        it.summary.map((sentence) => sentence[language]),
      ),
      { kind: "heading", text: word("chart") },
      { kind: "charts", charts },
      { kind: "paragraph", text: `${word("legend")} ${earlier.band.length > 0 ? word("band") : ""}` },
    ];
  }

  findings(): Block[] {
    const { word, language } = this;
    const { findings, reviews } = this.contents;
    const numberOf = (id: string): string => String(findings.findIndex((finding) => finding.id === id) + 1 || "–");
    return [
      ...table(
        word("findings"),
        [figure("#"), { title: word("time") }, figure("pk"), wide(word("finding")), { title: word("review") }],
        findings.map(({ id, kind, start, pk_start, sentence, article, status }, place) => [
          ...[String(place + 1), this.local(start).slice(11), this.place(pk_start)],
          `${word(kind)}. ${sentence[language]} (${article})\n${id}`,
          word(status),
        ]),
      ),
      ...table(
        word("reviews"),
        [
          figure("#"),
          ...(["time", "reviewer", "review"] as const).map((key) => ({ title: word(key) })),
          wide(word("reason")),
        ],
        reviews.map(({ finding_id, reviewed_at, reviewer, decision, reason, driver_account }) => [
          ...[numberOf(finding_id), this.local(reviewed_at), reviewer, word(decision)],
          reason + (driver_account ? `\n${word("account")}: ${driver_account}` : ""),
        ]),
      ),
    ];
  }

  timeline(): Block[] {
    const { it, word, language } = this;
    const rows = it.timeline.map(({ kind, text, limit, ...moment }) => [
      ...this.moment(moment),
      this.number(limit),
      (kind === "violation" || kind === "advisory" ? `${word(kind)}. ` : "") + text[language],
    ]);
    return [
      ...section(
        word("timeline"),
        rows,
        { kind: "paragraph", text: word("interpolated"), leads: true },
        { kind: "table", columns: [...this.momentColumns(), figure(word("limit")), wide(word("what"))], rows },
      ),
      ...list(
        word("approaches"),
        it.approaches.filter(({ late }) => !late).map(({ text }) => text[language]),
      ),
    ];
  }

  others(): Block[] {
    const { it, word } = this;
    const titled = (...keys: (keyof typeof WORDS)[]): PdfColumn[] => keys.map((key) => ({ title: word(key) }));
    return [
      ...table(
        word("nearby"),
        [
          ...titled("train"),
          ...this.momentColumns(),
          figure(word("apart")),
          ...titled("track", "direction"),
          wide(word("run")),
        ],
        it.nearby.map(({ run, closest, same_direction }) => [
          ...[run.train ?? "–", ...this.moment(closest), numberText(closest.distance_km, this.language, 3)],
          ...[closest.track ?? "–", word(same_direction ? "same" : "opposite"), run.id],
        ]),
      ),
      ...table(
        `${word("earlier")} ${this.place(it.earlier.pk)}`,
        [...titled("time", "train", "vehicle"), figure("km/h"), wide(word("run"))],
        it.earlier.passages.map(({ time, run, speed }) => [
          ...[this.local(time), run.train ?? "–", run.vehicle ?? "–"],
          ...[this.number(speed), run.id],
        ]),
      ),
    ];
  }

  evidence(): Block[] {
    const { it, word } = this;
    const { made_at, made_by, baliza, head, files } = this.contents.manifest;
    const reasons = groupBy(it.not_assessed, (entry) => (this.language === "es" ? entry.reason_es : entry.reason));
    const originals = files.filter(({ path }) => path.startsWith("originals/"));
    return [
      ...table(
        word("notAssessed"),
        [wide(word("rule")), { title: word("reason"), share: 2 }],
        [...reasons].map(([reason, entries]) => [[...new Set(entries.map(({ rule }) => rule))].join(", "), reason]),
      ),
      ...list(
        word("quality"),
        it.quality.map((note) => messageIn(this.language, note)),
      ),
      { kind: "heading", text: word("evidence") },
      { kind: "note", text: word("reproduce") },
      {
        kind: "facts",
        items: [
          [word("made"), `${this.local(made_at)}, ${made_by}, Baliza ${baliza}`],
          [word("head"), head],
        ],
      },
      {
        kind: "table",
        columns: [wide(word("originals"))],
        rows: originals.map((file) => [`${file.path}\n${file.sha256}`]),
      },
    ];
  }
}

export function dossierPdf(contents: Contents, language: Language): Uint8Array {
  const pages = new Pages(contents, language);
  const { run, focus } = contents.investigation;
  const { word } = pages;
  const about = [run.train && `${word("train")} ${run.train}`, focus.pk !== null && `pk ${pkLabel(focus.pk)}`];
  return pdfOf(
    {
      language,
      title: word("title"),
      subtitle: [...about, pages.local(focus.time)].filter(Boolean).join(" · "),
      footer: `Baliza · ${word("run")} ${run.id}`,
      banner: contents.manifest.simulated ? word("simulated") : undefined,
      blocks: [pages.opening(), pages.findings(), pages.timeline(), pages.others(), pages.evidence()].flat(),
    },
    new Date(contents.manifest.made_at),
  );
}
