/** The report as a PDF: its summary page, and the tables behind it. */

import { trendUnit } from "../../model/calendar.ts";
import { articleTerm } from "../../model/glossary/pages.ts";
import { causeTerm, inLowerCase, TERMS } from "../../model/glossary/terms.ts";
import { groupBy } from "../../model/group.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import { trendChart } from "../charts/trend.ts";
import { pkLabel } from "../charts/words.ts";
import type { ByStatus } from "../measures/shapes.ts";
import { standingOf, totalOf } from "../measures/tally.ts";
import { HOT_SPOT_MEANING } from "../measures/words.ts";
import { type Block, CHART_WIDTH, pdfOf } from "../pdf/pdf.ts";
import { type Column, narrow, numeric, Sheet, wide } from "../pdf/sheet.ts";
import { type Exposure, type Rates, type Report, type SeriousCase, STATUSES } from "./shape.ts";
import { summaryPage } from "./summary-page.ts";
import { perMillion, TITLES } from "./words.ts";

/** For each state of review, and for the open actions. The other formats list many more. */
const MOST_LISTED = 100;

const WORDS = {
  codes: phrase(
    "Codes of RD 929/2020, annex III. An asterisk marks a Common Safety Indicator. Each state of review is counted apart.",
    "Códigos del anexo III del RD 929/2020. Un asterisco señala un indicador común de seguridad. Cada estado de revisión se cuenta aparte.",
  ),
  concept: phrase("Name", "Concepto"),
  standingOut: phrase(
    "These have more runs with violations than chance would give to any of those compared. A driver is charged only with what a driver answers for.",
    "Tienen más circulaciones con infracción de las que el azar daría a cualquiera de los comparados. A un maquinista solo se le cuenta aquello de lo que responde.",
  ),
  actions: phrase(
    "All that were open when the report was made, with their causes under RD 929/2020, annex III.",
    "Todas las que estaban abiertas al generar el informe, con su causa según el anexo III del RD 929/2020.",
  ),
  unchecked: phrase("What could not be checked", "Lo que no se pudo comprobar"),
  otherRules: phrase(
    "These rules lacked some data on that many runs, or on part of them. A rule that was not assessed clears nobody.",
    "A estas reglas les faltó algún dato en ese número de circulaciones, o en parte de ellas. Una regla sin evaluar no exculpa.",
  ),
  serious: phrase(
    "Violations of high or critical severity, but for those dismissed.",
    "Infracciones de gravedad alta o crítica, salvo las descartadas.",
  ),
  method: phrase("Method", "Método"),
};

const METHOD = [
  phrase(
    "A run counts on the day it starts, and a violation on the day it happens. Coupled units count once, and each line counts its own kilometres.",
    "Una circulación cuenta en el día en que empieza, y una infracción en el día en que ocurre. Las unidades acopladas cuentan una sola vez, y cada línea cuenta sus propios kilómetros.",
  ),
  phrase(
    "Distance is assessed where speed could be checked. Advisories are not violations, and have no code.",
    "La distancia está evaluada allí donde se pudo comprobar la velocidad. Los avisos no son infracciones, y no tienen código.",
  ),
  phrase(
    "Chance is judged on the runs that had a violation, against their kilometres. Each comparison allows for how many are compared at once, so that luck alone marks something in at most 1 comparison in 20.",
    "El azar se juzga sobre las circulaciones que tuvieron alguna infracción, frente a sus kilómetros. Cada comparación tiene en cuenta cuántos se comparan a la vez, de modo que la sola suerte señala algo como mucho en 1 de cada 20 comparaciones.",
  ),
];

const BY_STATUS = STATUSES.map((status) => numeric(TITLES[status]));
const stacked = (...parts: (string | null | false)[]): string => parts.filter(Boolean).join("\n");

class Pages extends Sheet {
  constructor(private readonly report: Report) {
    super(report.language, report.period.timezone);
  }

  private cells = (values: ByStatus<number | null>): string[] =>
    STATUSES.map((status) => (values[status] === 0 ? "–" : this.number(values[status], 2)));

  /** A table with no rows is left out, with its heading. */
  private section(opening: Block[], columns: Column[], rows: (Sentence | string)[][]): Block[] {
    return rows.length > 0 ? [...opening, this.table(columns, rows)] : [];
  }

  private exposures(
    opening: Block[],
    first: Sentence,
    items: [name: Sentence | string, item: Exposure & Rates][],
  ): Block[] {
    return this.section(
      opening,
      [wide(first), numeric(TERMS.runs), numeric(TERMS.train_km), ...BY_STATUS],
      items
        .filter(([, it]) => it.runs + totalOf(it.violations) > 0)
        .map(([name, it]) => [name, this.number(it.runs), this.number(it.train_km), ...this.cells(it.violations)]),
    );
  }

  /** Every code is listed, since the regulator asks for its zeros too. */
  codes(): Block[] {
    const { codes, totals, previous, period } = this.report;
    const columns = [narrow(TERMS.code), wide(WORDS.concept), ...BY_STATUS];
    const named = (it: Report["codes"][number]): string[] => [
      it.code + (it.common_safety_indicator ? " *" : ""),
      it.title,
    ];
    return [
      ...this.exposures([this.heading(TITLES.totals)], TERMS.period, [
        [this.days(period), totals],
        [this.days(previous), previous],
      ]),
      ...this.section(
        [this.heading(TITLES.codes), this.lead(WORDS.codes)],
        columns,
        codes.map((it) => [...named(it), ...STATUSES.map((status) => this.number(it.violations[status]))]),
      ),
      ...this.section(
        [this.heading(perMillion(TERMS.violations), 2)],
        columns,
        codes
          .filter((it) => totalOf(it.violations) > 0)
          .map((it) => [...named(it), ...this.cells(it.per_million_train_km)]),
      ),
    ];
  }

  trend(): Block[] {
    const { trend, period, language } = this.report;
    if (trend.filter(({ runs }) => runs > 0).length < 2) return [];
    const monthly = trendUnit(period.from, period.to) === "month";
    const points = trend.map(({ from, per_1000_train_km: { rate, rate_low, rate_high } }) => ({
      period: monthly ? from.slice(0, 7) : from,
      value: rate,
      low: rate_low,
      high: rate_high,
    }));
    const label = this.say(
      phrase(
        "Confirmed and unreviewed, per 1,000 train-km, with the 95 % interval",
        "Confirmadas y sin revisar, por 1.000 tren-km, con su intervalo del 95 %",
      ),
    );
    const chart = trendChart(points, { language, width: CHART_WIDTH, height: 150, label });
    return this.exposures(
      [this.heading(TITLES.trend), { kind: "charts", charts: [chart] }],
      TERMS.from,
      trend.map((it) => [this.day(it.from), it]),
    );
  }

  breakdowns(): Block[] {
    const { lines, rules, parties, hot_spots, standing_out } = this.report;
    const lineName = (id: string | null): Sentence | string =>
      id === null ? TERMS.not_recorded : [id, lines.find(({ line }) => line === id)?.name].filter(Boolean).join(" ");
    const compared = [numeric(TITLES.runs_with_violations), numeric(TITLES.expected)];
    const broken = rules.filter((it) => totalOf(it.violations) > 0);
    return [
      ...this.exposures(
        [this.heading(TITLES.lines)],
        TERMS.line,
        lines.map((it) => [lineName(it.line), it]),
      ),
      ...this.section(
        [this.heading(TITLES.rules)],
        [wide(TERMS.rule), ...BY_STATUS],
        broken
          .sort((a, b) => standingOf(b.violations) - standingOf(a.violations))
          .map((it) => [it.title, ...this.cells(it.violations)]),
      ),
      ...this.section(
        [this.heading(TITLES.parties)],
        [wide(TERMS.responsible), ...BY_STATUS],
        parties.map((it) => [TERMS[it.responsible], ...this.cells(it.violations)]),
      ),
      ...this.section(
        [this.heading(TERMS.hot_spots), this.lead(HOT_SPOT_MEANING)],
        [wide(TERMS.line, 2), narrow(TITLES.pk), wide(TITLES.near), numeric(TITLES.passages), ...compared],
        hot_spots.map((it) => [
          ...[lineName(it.line), `${it.pk_from} – ${it.pk_to}`, it.near ?? ""],
          ...[it.passages, it.runs_with_violations, it.expected].map((value) => this.number(value, 1)),
        ]),
      ),
      ...this.section(
        [this.heading(TITLES.standing_out), this.lead(WORDS.standingOut)],
        [narrow(""), wide(""), numeric(TERMS.train_km), ...compared],
        standing_out.map(({ by, key, ...it }) => [
          ...[TERMS[by], by === "line" ? lineName(key) : String(key), this.number(it.distance_km)],
          ...[it.runs_with_violations, it.expected].map((value) => this.number(value, 1)),
        ]),
      ),
    ];
  }

  actions(): Block[] {
    const { open_actions: actions } = this.report;
    return this.section(
      [this.heading(`${this.say(TITLES.open_actions)} (${this.number(actions.length)})`), this.lead(WORDS.actions)],
      [narrow(""), wide(TERMS.findings), wide(TERMS.cause), narrow(TERMS.due)],
      actions
        .slice(0, MOST_LISTED)
        .map((it) => [
          ...[it.id, `${it.rules.join(", ")} (${it.findings})`, `${it.cause} ${it.cause_title}`],
          stacked(this.day(it.due), it.overdue && this.say(TITLES.overdue)),
        ]),
    );
  }

  /** Speed has one figure here and on the first page. A limit that was missing is another matter, and is told apart. */
  unchecked(): Block[] {
    const { totals, rules, limits_missing } = this.report;
    if (totals.runs === 0) return [];
    const speed = phrase(
      "Speed was assessed on {share} of the train-km, and from start to end on {assessed} of {runs} runs.",
      "La velocidad se evaluó en el {share} de los tren-km, y de principio a fin en {assessed} de {runs} circulaciones.",
      {
        share: this.share(totals.share_assessed),
        ...{ assessed: this.number(totals.runs_assessed), runs: this.number(totals.runs) },
      },
    );
    const limits = limits_missing.map(
      ({ cause, runs }) => `${this.say(inLowerCase(causeTerm(cause)))} (${this.number(runs)})`,
    );
    const partly = phrase(
      "On some runs it was checked against the other limits only, because these were not known: {limits}.",
      "En algunas circulaciones se comprobó solo frente a los demás límites, porque no se conocían estos: {limits}.",
      { limits: limits.join(", ") },
    );
    const others = rules.filter(({ rule, runs_unchecked }) => rule !== "overspeed" && runs_unchecked > 0);
    const alike = [...groupBy(others, (it) => this.number(it.runs_unchecked))].sort(
      ([, [a]], [, [b]]) => b.runs_unchecked - a.runs_unchecked,
    );
    return [
      this.heading(WORDS.unchecked),
      this.paragraph(joinPhrases([speed, limits.length > 0 && partly])),
      ...this.section(
        [this.lead(WORDS.otherRules)],
        [wide(TERMS.rule), numeric(TITLES.runs_unchecked)],
        alike.map(([runs, same]) => [same.map(({ title }) => title).join("; "), runs]),
      ),
    ];
  }

  private caseRow(it: SeriousCase): string[] {
    return [
      this.time(it.start).replace(" ", "\n"),
      stacked(it.line, it.pk !== null && pkLabel(it.pk)),
      stacked(it.train, it.vehicle),
      // A driver's name beside another's fault would read as a charge.
      stacked(this.say(TERMS[it.responsible]), it.responsible === "driver" && it.driver),
      stacked(it.code, this.say(TERMS[it.severity])),
      `${it.sentence}\n${this.say(articleTerm(it.article))} · ${it.id}`,
    ];
  }

  seriousCases(): Block[] {
    const { serious_cases: cases, serious_cases_left_out } = this.report;
    const columns = [
      ...[wide(TITLES.start, 1.1), wide(TERMS.line, 0.9), wide(TERMS.train)],
      ...[narrow(TERMS.responsible), narrow(TERMS.code), wide(TITLES.sentence, 4.6)],
    ];
    const groups = [...groupBy(cases, ({ status }) => status)];
    const leftOut = groups.reduce(
      (sum, [, group]) => sum + Math.max(0, group.length - MOST_LISTED),
      serious_cases_left_out,
    );
    const blocks = groups.flatMap(([, group]) =>
      this.section(
        [this.heading(`${this.say(TITLES[group[0].status])} (${this.number(group.length)})`, 2)],
        columns,
        group.slice(0, MOST_LISTED).map((it) => this.caseRow(it)),
      ),
    );
    if (leftOut > 0)
      blocks.push({ kind: "note", text: `${this.say(TITLES.serious_cases_left_out)}: ${this.number(leftOut)}` });
    return [
      this.heading(TITLES.serious_cases),
      this.lead(WORDS.serious),
      ...(blocks.length > 0 ? blocks : [this.paragraph(TITLES.none)]),
    ];
  }

  method(): Block[] {
    const { period, made_at, custody_head, totals } = this.report;
    return [
      this.heading(WORDS.method),
      this.list(METHOD),
      this.facts([
        [TERMS.advisories, this.number(totals.advisories)],
        [TITLES.timezone, period.timezone],
        [TITLES.made_at, this.time(made_at)],
        [TITLES.custody_head, custody_head],
      ]),
    ];
  }
}

export function reportPdf(report: Report): Uint8Array {
  const pages = new Pages(report);
  const { language, operator, period, line, line_name, revision, simulated } = report;
  const scope = [
    operator,
    pages.days(period),
    line && [pages.say(TERMS.line), line, line_name].filter(Boolean).join(" "),
    revision && `${pages.say(TITLES.revision)} ${revision}`,
  ];
  const [title, subtitle] = [pages.say(TITLES.title), scope.filter(Boolean).join(" · ")];
  const parts = [
    pages.codes(),
    pages.trend(),
    pages.breakdowns(),
    pages.actions(),
    pages.unchecked(),
    pages.seriousCases(),
    pages.method(),
  ];
  return pdfOf(
    {
      language,
      title,
      subtitle,
      footer: `Baliza · ${title} · ${subtitle}`,
      banner: simulated ? pages.say(TERMS.simulated) : undefined,
      blocks: [...summaryPage(pages, report), ...parts.flat()],
    },
    new Date(report.made_at),
  );
}
