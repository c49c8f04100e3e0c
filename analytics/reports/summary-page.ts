/** The report's first page, for whoever signs it. Each part is bounded, so that it never runs on to a second. */
import { inLowerCase, TERMS } from "../../model/glossary/terms.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import type { Tally } from "../measures/shapes.ts";
import { standingOf } from "../measures/tally.ts";
import { changeRows, changeSentence, TRENDS } from "../measures/words.ts";
import type { Block } from "../pdf/pdf.ts";
import { narrow, numeric, type Sheet, wide } from "../pdf/sheet.ts";
import type { Report } from "./shape.ts";
import { TITLES } from "./words.ts";

const NAMED = 3;
const LONGEST_NAME = 40;

const WORDS = {
  waiting: phrase("Waiting for review", "Pendientes de revisión"),
  rate: phrase("Per 1,000 train-km (95 % interval)", "Por 1.000 tren-km (intervalo del 95 %)"),
  attention: phrase("What needs attention", "Qué requiere atención"),
  nothingStandsOut: phrase(
    "No place, line, vehicle or driver stands out beyond chance.",
    "Ningún lugar, línea, vehículo o maquinista destaca más de lo que explica el azar.",
  ),
  noActions: phrase("No corrective action is open.", "No hay medidas correctoras abiertas."),
  prepared: phrase("Prepared by", "Elaborado por"),
  approved: phrase("Approved by", "Aprobado por"),
};

function changeBlocks(sheet: Sheet, { change }: Report): Block[] {
  const { number } = sheet;
  const rate = ({ rate, rate_low, rate_high }: Tally): string =>
    rate === null ? "–" : `${number(rate, 2, 2)} (${number(rate_low, 2, 2)} – ${number(rate_high, 2, 2)})`;
  const rows = changeRows(change).map(({ severity, now, before, trend }) => [
    severity ? TERMS[severity] : TITLES.total,
    ...[number(now.standing), rate(now), number(before.standing), rate(before)],
    TRENDS[trend],
  ]);
  const against = phrase(
    "{change} The period before is {days}. Confirmed and unreviewed violations count.",
    "{change} El periodo anterior es {days}. Cuentan las infracciones confirmadas y sin revisar.",
    { change: changeSentence(change), days: sheet.days(change.previous) },
  );
  const columns = [
    narrow(TERMS.severity),
    ...[TITLES.now, TITLES.before].flatMap((it) => [numeric(it), { ...wide(WORDS.rate), numeric: true }]),
  ];
  return [
    sheet.heading(TITLES.change),
    sheet.lead(against),
    ...(rows.length > 0 ? [sheet.table([...columns, narrow(TITLES.outcome)], rows)] : []),
  ];
}

function someOf(names: string[]): Sentence | string {
  const shown = names
    .slice(0, NAMED)
    .map((name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name));
  const values = { shown: shown.join("; "), more: names.length - NAMED };
  return names.length > NAMED ? phrase("{shown}; and {more} more", "{shown}; y {more} más", values) : values.shown;
}

function attention(sheet: Sheet, report: Report): Sentence[] {
  const { hot_spots, standing_out, open_actions, change, totals } = report;
  const { number, say } = sheet;
  const [critical, high] = [change.by_severity.critical.now, change.by_severity.high.now];
  const spots = someOf(hot_spots.map(({ line, pk_from, near }) => `${line} PK ${pk_from}${near ? ` (${near})` : ""}`));
  const names = someOf(standing_out.map(({ by, key }) => `${say(inLowerCase(TERMS[by]))} ${key}`));
  const sentences = [
    critical.standing + high.standing > 0 &&
      phrase(
        "Violations of high or critical severity: {serious}. Still waiting for review: {waiting}.",
        "Infracciones de gravedad alta o crítica: {serious}. Aún pendientes de revisión: {waiting}.",
        {
          serious: number(critical.standing + high.standing),
          waiting: number(critical.violations.unreviewed + high.violations.unreviewed),
        },
      ),
    spots && phrase("Hot spots: {spots}.", "Puntos negros: {spots}.", { spots }),
    names &&
      phrase(
        "More violations than chance explains: {names}.",
        "Más infracciones de las que explica el azar: {names}.",
        { names },
      ),
    totals.runs > 0 && !spots && !names && WORDS.nothingStandsOut,
    open_actions.length === 0
      ? WORDS.noActions
      : phrase(
          "Open corrective actions: {open}. Overdue: {overdue}.",
          "Medidas correctoras abiertas: {open}. Vencidas: {overdue}.",
          {
            open: number(open_actions.length),
            overdue: number(open_actions.filter(({ overdue }) => overdue).length),
          },
        ),
    totals.speed_only_runs > 0 &&
      phrase(
        "Runs whose recordings allowed only their speed to be checked: {some} of {runs}.",
        "Circulaciones cuyo registro solo permitió comprobar la velocidad: {some} de {runs}.",
        { some: number(totals.speed_only_runs), runs: number(totals.runs) },
      ),
  ];
  return sentences.flatMap((sentence) => sentence || []);
}

export function summaryPage(sheet: Sheet, report: Report): Block[] {
  const { totals } = report;
  const { number } = sheet;
  return [
    ...changeBlocks(sheet, report),
    sheet.facts(
      [
        [TERMS.train_km, number(totals.train_km)],
        [TERMS.runs, number(totals.runs)],
        [TITLES.share_assessed, sheet.share(totals.share_assessed)],
        [TERMS.violations, number(standingOf(totals.violations))],
        [WORDS.waiting, number(totals.violations.unreviewed)],
      ],
      "figures",
    ),
    sheet.heading(WORDS.attention),
    sheet.list(attention(sheet, report)),
    { kind: "note", text: report.notice },
    sheet.signatures(WORDS.prepared, WORDS.approved),
    { kind: "page-break" },
  ];
}
