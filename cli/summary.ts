/** The result of `check`, for a person to read. */

import type { Finding, NotAssessed } from "../model/finding.ts";
import { groupBy } from "../model/group.ts";
import type { Language } from "../model/phrase.ts";
import { localText } from "../model/time-zone.ts";
import type { CheckedRun } from "../pipeline/judging/check.ts";
import { folded, pkText, printable } from "./text.ts";

const WORDS = {
  en: {
    compliant: "COMPLIANT",
    violations: "VIOLATIONS",
    incomplete: "INCOMPLETE",
    violation: "Violation",
    advisory: "Advisory",
    low: "low",
    medium: "medium",
    high: "high",
    critical: "critical",
    driver: "driver",
    equipment: "equipment",
    operator: "operator",
    infrastructure: "infrastructure",
    undetermined: "undetermined",
    train: "train",
    vehicle: "vehicle",
    line: "line",
    run: "run",
    runs: "runs",
    limit: "limit",
    observed: "observed",
    rows: "rows",
    answers: "answers for it",
    notAssessed: "Not assessed",
    notes: "Notes on the data",
    assessed: (km: string, of: string) => `speed assessed on ${km} of ${of} km`,
  },
  es: {
    compliant: "CONFORME",
    violations: "INFRACCIONES",
    incomplete: "INCOMPLETO",
    violation: "Infracción",
    advisory: "Aviso",
    low: "leve",
    medium: "media",
    high: "alta",
    critical: "crítica",
    driver: "maquinista",
    equipment: "equipo",
    operator: "operador",
    infrastructure: "infraestructura",
    undetermined: "sin determinar",
    train: "tren",
    vehicle: "vehículo",
    line: "línea",
    run: "circulación",
    runs: "circulaciones",
    limit: "límite",
    observed: "observado",
    rows: "filas",
    answers: "responde",
    notAssessed: "Sin evaluar",
    notes: "Notas sobre los datos",
    assessed: (km: string, of: string) => `velocidad evaluada en ${km} de ${of} km`,
  },
} as const;

type Clock = (time: string | number) => string;
const MOST_STRETCHES = 8;

const range = (from: string, to: string): string => (from === to ? from : `${from} – ${to}`);
const joined = (parts: (string | false | null | undefined)[], separator = ", "): string =>
  printable(parts.filter(Boolean).join(separator));

function whenAndWhere(clock: Clock, { start, end, pk_start, pk_end }: Finding | NotAssessed): string {
  const time = start && end && range(clock(start).slice(11), clock(end).slice(11));
  return joined([time, pk_start != null && `pk ${range(pkText(pk_start), pkText(pk_end ?? pk_start))}`]);
}

function findingLines(finding: Finding, { run }: CheckedRun, clock: Clock, language: Language): string[] {
  const words = WORDS[language];
  const figure = (label: string, value: number | null): string | false =>
    value !== null && joined([label, String(value), finding.unit], " ");
  const rows = [finding.sample_start, finding.sample_end].map((at) => run.samples.row?.[at] ?? 0).sort((a, b) => a - b);
  const oneFile = run.sources.length === 1 && rows[0] > 0;
  return [
    "",
    `  ${words[finding.kind]} (${words[finding.severity]}): ${joined([finding.rule, finding.cause])}`,
    `    ${joined([whenAndWhere(clock, finding), figure(words.limit, finding.limit), figure(words.observed, finding.observed)])}`,
    folded(finding.sentence[language], 4),
    `    ${joined([finding.article, `${words.answers}: ${words[finding.responsible]}`, oneFile && `${words.rows} ${range(String(rows[0]), String(rows[1]))}`], " · ")}`,
  ];
}

const violationsFirst = (a: Finding, b: Finding): number =>
  Number(b.kind === "violation") - Number(a.kind === "violation");

const reasonIn = (item: NotAssessed, language: Language): string => (language === "es" ? item.reason_es : item.reason);

function notAssessedLines(items: NotAssessed[], clock: Clock, language: Language): string[] {
  return [...groupBy(items, (item) => reasonIn(item, language))].flatMap(([reason, same]) => {
    const stretches = [...new Set(same.map((item) => whenAndWhere(clock, item)))].filter(Boolean);
    const more = stretches.length - MOST_STRETCHES;
    return [
      folded(
        `- ${[...new Set(same.map(({ rule, cause }) => (cause ? `${rule} (${cause})` : rule)))].join(", ")}: ${reason}`,
        6,
      ).replace("      -", "    -"),
      ...stretches.slice(0, MOST_STRETCHES).map((stretch) => `        ${stretch}`),
      ...(more > 0 ? [`        … +${more} (--json)`] : []),
    ];
  });
}

const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ["", `  ${title}`, ...lines] : []);

function runLines(checked: CheckedRun, shownBelow: (item: NotAssessed) => boolean, language: Language): string[] {
  const { run, reference, judgement } = checked;
  const words = WORDS[language];
  const timeZone = reference.line.timezone ?? "UTC";
  const clock: Clock = (time) => localText(timeZone, new Date(time).getTime());
  const [start, end] = [clock(run.samples.time[0]), clock(run.samples.time[run.samples.length - 1])];
  const who = joined([
    run.name && `${words.run} ${run.name}`,
    run.train && `${words.train} ${run.train}`,
    run.vehicle && `${words.vehicle} ${run.vehicle}`,
    `${words.line} ${reference.line.id}`,
  ]);
  const notes = [...run.quality, ...judgement.quality];
  const notAssessed = judgement.not_assessed.filter((item) => !shownBelow(item));
  return [
    `${words[judgement.verdict]}  ${who} (${joined(run.sources)})`,
    `  ${range(start, end.replace(start.slice(0, 11), ""))} ${timeZone} · ${judgement.rulebook} · ${words.assessed(judgement.assessed_km.toFixed(1), judgement.distance_km.toFixed(1))}`,
    ...judgement.findings
      .toSorted(violationsFirst)
      .flatMap((finding) => findingLines(finding, checked, clock, language)),
    ...section(words.notAssessed, notAssessedLines(notAssessed, clock, language)),
    ...section(
      words.notes,
      notes.map(({ message }) => folded(`- ${message}`, 6).replace("      -", "    -")),
    ),
    "",
  ];
}

export function summaryOf(runs: CheckedRun[], language: Language): string {
  if (runs.length <= 1) return runs.flatMap((run) => runLines(run, () => false, language)).join("\n");
  // What no run could show is said once, at the end.
  const words = WORDS[language];
  const common = runs[0].judgement.not_assessed.filter(
    (item) => !item.start && runs.every(({ judgement }) => judgement.not_assessed.some((it) => same(it, item))),
  );
  const tally = [...groupBy(runs, ({ judgement }) => words[judgement.verdict].toLowerCase())];
  return [
    ...runs.flatMap((run) => runLines(run, (item) => common.some((it) => same(it, item)), language)),
    `${runs.length} ${words.runs}: ${tally.map(([verdict, some]) => `${some.length} ${verdict}`).join(", ")}`,
    ...section(words.notAssessed, notAssessedLines(common, String, language)),
    "",
  ].join("\n");
}

function same(a: NotAssessed, b: NotAssessed): boolean {
  return a.rule === b.rule && a.reason === b.reason && a.start === b.start;
}
