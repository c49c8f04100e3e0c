/** The result of `check`, for a person to read. */
import type { Coverage, Finding, NotAssessed } from "../model/finding.ts";
import { causeTerm, inLowerCase, TERMS, type Term } from "../model/glossary/terms.ts";
import { groupBy } from "../model/group.ts";
import { messageIn } from "../model/note.ts";
import { fixed, type Language, phrase, type Sentence } from "../model/phrase.ts";
import { localText } from "../model/time-zone.ts";
import type { CheckedRun } from "../pipeline/judging/check.ts";
import { describeRule } from "../rules/catalogue.ts";
import { folded, pkText, printable } from "./text.ts";

const ROWS = phrase("rows", "filas");
const NOTES = phrase("Notes on the data", "Notas sobre los datos");
const MOST_STRETCHES = 8;

type Clock = (time: string | number) => string;
type Part = string | false | null | undefined;

const range = (from: string, to: string): string => (from === to ? from : `${from} – ${to}`);
const joined = (parts: Part[], separator = ", "): string => printable(parts.filter(Boolean).join(separator));
const bullet = (text: string): string => folded(`- ${text}`, 6).replace("      -", "    -");
const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ["", `  ${title}`, ...lines] : []);
const same = (a: NotAssessed, b: NotAssessed): boolean =>
  a.rule === b.rule && a.reason === b.reason && a.start === b.start;
const violationsFirst = (a: Finding, b: Finding): number =>
  Number(b.kind === "violation") - Number(a.kind === "violation");

class Summary {
  constructor(private readonly language: Language) {}

  private say = (sentence: Sentence): string => sentence[this.language];
  private word = (term: Term): string => this.say(inLowerCase(TERMS[term]));

  /** In English a rule and a cause go by their ids, which the manual and a rulebook file use. */
  private ruleName({ rule, cause }: Finding | NotAssessed): [rule: string, cause: Part] {
    const title = describeRule(rule)?.title.es ?? rule;
    const ofCause = cause && this.say(phrase("{cause}", "{name}", { cause, name: inLowerCase(causeTerm(cause)) }));
    return [this.say(phrase("{rule}", "{title}", { rule, title })), ofCause];
  }

  private whenAndWhere(clock: Clock, item: Finding | NotAssessed, nameLine: boolean): string {
    const { start, end, line, pk_start, pk_end } = item;
    return joined([
      start && end && range(clock(start).slice(11), clock(end).slice(11)),
      nameLine && start && line && `${this.word("line")} ${line}`,
      pk_start != null && `pk ${range(pkText(pk_start), pkText(pk_end ?? pk_start))}`,
    ]);
  }

  private findingLines(finding: Finding, { run }: CheckedRun, clock: Clock, nameLine: boolean): string[] {
    const figure = (term: Term, value: number | null): Part =>
      value !== null && joined([this.word(term), this.say(phrase("{value}", "{value}", { value })), finding.unit], " ");
    const rows = [finding.sample_start, finding.sample_end]
      .map((at) => run.samples.row?.[at] ?? 0)
      .sort((a, b) => a - b);
    const inFile =
      run.sources.length === 1 && rows[0] > 0 && `${this.say(ROWS)} ${range(String(rows[0]), String(rows[1]))}`;
    const where = this.whenAndWhere(clock, finding, nameLine);
    return [
      "",
      `  ${this.say(TERMS[finding.kind])} (${this.word(finding.severity)}): ${joined(this.ruleName(finding))}`,
      `    ${joined([where, figure("limit", finding.limit), figure("observed", finding.observed)])}`,
      folded(this.say(finding.sentence), 4),
      `    ${joined([finding.article, `${this.word("responsible")}: ${this.word(finding.responsible)}`, inFile], " · ")}`,
    ];
  }

  private notAssessedLines(items: NotAssessed[], clock: Clock, nameLine: boolean): string[] {
    const reasonOf = ({ reason, reason_es }: NotAssessed): string =>
      this.say(phrase("{reason}", "{reason_es}", { reason, reason_es }));
    const lines = [...groupBy(items, reasonOf)].flatMap(([reason, alike]) => {
      const stretches = [...new Set(alike.map((item) => this.whenAndWhere(clock, item, nameLine)))].filter(Boolean);
      const rules = alike
        .map((item) => this.ruleName(item))
        .map(([rule, cause]) => (cause ? `${rule} (${cause})` : rule));
      const more = stretches.length - MOST_STRETCHES;
      return [
        bullet(`${[...new Set(rules)].join(", ")}: ${reason}`),
        ...stretches.slice(0, MOST_STRETCHES).map((stretch) => `        ${stretch}`),
        ...(more > 0 ? [`        … +${more} (--json)`] : []),
      ];
    });
    return section(this.say(TERMS.not_assessed), lines);
  }

  private coverageLines(coverage: Coverage | undefined): string[] {
    return coverage
      ? [
          folded(
            joined(
              [coverage.summary, coverage.supply].map((it) => it && this.say(it)),
              " ",
            ),
            2,
          ),
        ]
      : [];
  }

  private runLines(checked: CheckedRun, common: NotAssessed[]): string[] {
    const { run, reference, judgement } = checked;
    const timeZone = reference.line.timezone ?? "UTC";
    const clock: Clock = (time) => localText(timeZone, new Date(time).getTime());
    const [start, end] = [clock(run.samples.time[0]), clock(run.samples.time[run.samples.length - 1])];
    const lines = judgement.lines?.map(({ line }) => line) ?? [];
    const several = lines.length > 1;
    const who = joined([
      run.name && `${this.word("run")} ${run.name}`,
      run.train && `${this.word("train")} ${run.train}`,
      run.vehicle && `${this.word("vehicle")} ${run.vehicle}`,
      several ? `${this.word("lines")} ${lines.join(", ")}` : `${this.word("line")} ${reference.line.id}`,
    ]);
    const assessed = phrase("speed assessed on {km} of {all} km", "velocidad evaluada en {km} de {all} km", {
      km: fixed(judgement.assessed_km, 1),
      all: fixed(judgement.distance_km, 1),
    });
    const narrow = judgement.coverage?.speed_only ? ` (${this.word("speed_only")})` : "";
    const notes = [...run.quality, ...judgement.quality].map((note) => bullet(messageIn(this.language, note)));
    const own = judgement.not_assessed.filter((item) => !common.some((it) => same(it, item)));
    return [
      `${this.word(judgement.verdict).toUpperCase()}${narrow}  ${who} (${joined(run.sources)})`,
      `  ${range(start, end.replace(start.slice(0, 11), ""))} ${timeZone} · ${judgement.rulebook} · ${this.say(assessed)}`,
      ...this.coverageLines(judgement.coverage),
      ...judgement.findings.toSorted(violationsFirst).flatMap((it) => this.findingLines(it, checked, clock, several)),
      ...this.notAssessedLines(own, clock, several),
      ...section(this.say(NOTES), notes),
      "",
    ];
  }

  of(runs: CheckedRun[]): string[] {
    if (runs.length <= 1) return runs.flatMap((run) => this.runLines(run, []));
    // What no run could show is said once, at the end.
    const common = runs[0].judgement.not_assessed.filter(
      (item) => !item.start && runs.every(({ judgement }) => judgement.not_assessed.some((it) => same(it, item))),
    );
    const tally = [...groupBy(runs, ({ judgement }) => this.word(judgement.verdict))];
    return [
      ...runs.flatMap((run) => this.runLines(run, common)),
      `${runs.length} ${this.word("runs")}: ${tally.map(([verdict, some]) => `${some.length} ${verdict}`).join(", ")}`,
      ...this.notAssessedLines(common, String, false),
      "",
    ];
  }
}

export const summaryOf = (runs: CheckedRun[], language: Language): string => new Summary(language).of(runs).join("\n");
