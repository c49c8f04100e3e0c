/** The dossier's PDF. */
import { type NotAssessed, SEVERITIES } from "../../model/finding.ts";
import { articleTerm } from "../../model/glossary/pages.ts";
import { causeTerm, TERMS } from "../../model/glossary/terms.ts";
import { groupBy } from "../../model/group.ts";
import { messageIn } from "../../model/note.ts";
import { asSentence, joinPhrases, type Language, phrase, type Sentence } from "../../model/phrase.ts";
import { stands } from "../../model/verdict.ts";
import { describeRule } from "../../rules/catalogue.ts";
import { linesOn } from "../charts/way.ts";
import { letterOf } from "../charts/words.ts";
import { type Block, pdfOf } from "../pdf/pdf.ts";
import { narrow, numeric, wide } from "../pdf/sheet.ts";
import { mapFigure, speedFigure, trafficFigure } from "./figures.ts";
import { type Contents, DossierSheet } from "./sheet.ts";

function clocksOf({ found: { run, nearby, offsets } }: DossierSheet): Sentence | undefined {
  const shifted = [run, ...nearby.map((other) => other.run)].filter(({ id }) => offsets[id]);
  if (shifted.length === 0) return undefined;
  const each = shifted.map(({ id, train, vehicle }) =>
    phrase("{name}: {sign}{seconds} s", "{name}: {sign}{seconds} s", {
      name: train ?? vehicle ?? id,
      sign: offsets[id] > 0 ? "+" : "−",
      seconds: Math.abs(offsets[id]),
    }),
  );
  return phrase(
    "Added by the investigator to each recorder's time to give the signalling's: {list}. The findings were made without this.",
    "El investigador suma a la hora de cada registrador, para obtener la de señalización: {list}. Los hallazgos se obtuvieron sin este ajuste.",
    { list: joinPhrases(each, "; ") },
  );
}

function opening(sheet: DossierSheet): Block[] {
  const { found } = sheet;
  const { run, coverage } = found;
  const lines = run.line ? linesOn(found.trace) : [];
  const verdict =
    run.reviewed_verdict === run.verdict
      ? TERMS[run.verdict]
      : phrase("{verdict}, after review", "{verdict}, tras la revisión", { verdict: TERMS[run.reviewed_verdict] });
  return [
    sheet.facts([
      [phrase("Case", "Caso"), found.case && `${found.case.id}, ${found.case.title}`],
      [TERMS.run, run.id],
      [TERMS.vehicle, run.vehicle],
      [TERMS.driver, run.driver],
      lines.length > 1
        ? [TERMS.lines, lines.join(", ")]
        : [TERMS.line, [run.line, found.line_name].filter(Boolean).join(", ")],
      [
        phrase("Time shown", "Periodo mostrado"),
        `${sheet.time(found.from)} – ${sheet.clock(found.to)} (${found.time_zone})`,
      ],
      [phrase("Clocks", "Relojes"), clocksOf(sheet)],
      [TERMS.rulebook, `${run.rulebook} (${run.rulebook_version})`],
      [phrase("Verdict of the run", "Resultado de la circulación"), verdict],
      [phrase("What it covers", "Qué abarca"), coverage?.summary],
    ]),
    sheet.heading(TERMS.summary),
    sheet.list(found.summary),
  ];
}

function caseFile(sheet: DossierSheet): Block[] {
  const saved = sheet.found.case;
  if (!saved) return [];
  const { conclusion, notes } = saved;
  const open = phrase("The case is still open, and has no conclusion.", "El caso sigue abierto y no tiene conclusión.");
  return [
    sheet.heading(phrase("The investigator's conclusion", "Conclusión del investigador")),
    ...(conclusion
      ? [sheet.paragraph(conclusion.text ?? ""), sheet.paragraph(`${conclusion.by}, ${sheet.time(conclusion.at)}`)]
      : [sheet.paragraph(open)]),
    ...sheet.listing(
      phrase("The investigator's notes", "Notas del investigador"),
      notes,
      [narrow(""), ...sheet.momentColumns(), wide(phrase("Note", "Nota"))],
      (note) => [
        letterOf(notes.indexOf(note)),
        ...sheet.moment(note),
        `${note.text}\n${note.by}, ${sheet.time(note.at)}`,
      ],
    ),
  ];
}

function findingTables(sheet: DossierSheet): Block[] {
  const { findings, reviews } = sheet.contents;
  const numbers = new Map(findings.map(({ id }, place) => [id, String(place + 1)]));
  const inTime = new Set(sheet.found.findings.map(({ id }) => id));
  return [
    ...sheet.listing(
      phrase("Findings of the whole run", "Hallazgos de toda la circulación"),
      findings,
      [numeric("#"), narrow(TERMS.time), numeric("PK"), wide(TERMS.finding), narrow(TERMS.review)],
      ({ id, kind, start, line, pk_start, sentence, article, status }) => [
        ...[numbers.get(id) ?? "", sheet.clock(start), sheet.place({ line, pk: pk_start })],
        `${sheet.say(TERMS[kind])}. ${sheet.say(sentence)} (${sheet.say(articleTerm(article))})\n${id}`,
        TERMS[status],
      ],
      (finding) =>
        -(100 * Number(inTime.has(finding.id)) + 10 * Number(stands(finding)) + SEVERITIES.indexOf(finding.severity)),
    ),
    ...sheet.listing(
      TERMS.reviews,
      reviews,
      [numeric("#"), narrow(TERMS.time), narrow(TERMS.reviewed_by), narrow(TERMS.review), wide(TERMS.reason)],
      ({ finding_id, reviewed_at, reviewer, decision, reason, driver_account }) => [
        ...[numbers.get(finding_id) ?? "–", sheet.time(reviewed_at), reviewer, TERMS[decision]],
        reason + (driver_account ? `\n${sheet.say(TERMS.driver_account)}: ${driver_account}` : ""),
      ],
      ({ finding_id }) => Number(!inTime.has(finding_id)),
    ),
  ];
}

function course(sheet: DossierSheet): Block[] {
  const { timeline, approaches, focus, findings } = sheet.found;
  const offFocus = ({ time }: { time: string }) => Math.abs(Date.parse(time) - Date.parse(focus.time));
  const statuses = new Map(findings.map(({ id, status }) => [id, status]));
  return [
    ...sheet.listing(
      phrase("Timeline", "Cronología"),
      timeline,
      [...sheet.momentColumns(), numeric(TERMS.limit), wide(TERMS.what_happened)],
      ({ kind, text, limit, finding = "", ...moment }) => {
        const status = statuses.get(finding) ?? "unreviewed";
        const isFinding = kind === "violation" || kind === "advisory";
        const what = joinPhrases([isFinding && TERMS[kind], status !== "unreviewed" && TERMS[status], text], ". ");
        return [...sheet.moment(moment), sheet.number(limit, 1), what];
      },
      offFocus,
    ),
    sheet.paragraph(
      phrase(
        "Between two samples, PK and speed are interpolated.",
        "Entre dos muestras, el PK y la velocidad se interpolan.",
      ),
    ),
    ...sheet.listing(
      phrase("Braking for each lower limit", "Frenado ante cada limitación"),
      approaches.filter(({ late }) => !late),
      [numeric("PK"), wide(TERMS.what_happened)],
      (approach) => [sheet.place(approach), approach.text],
      ({ entry }) => offFocus(entry),
    ),
  ];
}

function otherTrains(sheet: DossierSheet): Block[] {
  const { nearby, earlier, offsets } = sheet.found;
  return [
    ...sheet.listing(
      phrase("Other trains, at their nearest", "Otros trenes, en su punto más cercano"),
      nearby,
      [
        narrow(TERMS.train),
        ...sheet.momentColumns(),
        numeric(phrase("Heads apart (km)", "Entre cabezas (km)")),
        narrow(TERMS.track),
        narrow(TERMS.direction),
        wide(TERMS.run),
      ],
      ({ run, closest, same_direction }) => [
        ...[run.train ?? "–", ...sheet.moment(closest, (offsets[run.id] ?? 0) * 1000)],
        ...[sheet.number(closest.distance_km, 3), closest.track ?? "–"],
        same_direction ? phrase("Same", "Igual") : phrase("Opposite", "Contrario"),
        run.id,
      ],
    ),
    ...sheet.listing(
      phrase("Earlier runs at PK {place}", "Circulaciones anteriores en el PK {place}", {
        place: sheet.place(earlier),
      }),
      earlier.passages,
      [narrow(TERMS.time), narrow(TERMS.train), narrow(TERMS.vehicle), numeric("km/h"), wide(TERMS.run)],
      ({ time, run, speed }) => [
        sheet.time(time),
        run.train ?? "–",
        run.vehicle ?? "–",
        sheet.number(speed, 1),
        run.id,
      ],
    ),
  ];
}

const HOW_TO_CHECK = phrase(
  "The whole dossier is a ZIP file with the original recordings, the samples, the rulebook, the reference data and a manifest. The command “baliza reproduce FILE.zip” checks each file and works the findings out again. Baliza is not a certified tool: a finding says what the recording shows, not the cause or the blame.",
  "El expediente completo es un archivo ZIP con los registros originales, las muestras, el reglamento, los datos de referencia y un manifiesto. La orden «baliza reproduce ARCHIVO.zip» comprueba cada archivo y vuelve a obtener los hallazgos. Baliza no es una herramienta certificada: un hallazgo dice lo que muestra el registro, no la causa ni la culpa.",
);

function evidence(sheet: DossierSheet): Block[] {
  const { found, language } = sheet;
  const { made_at, made_by, baliza, head, files } = sheet.contents.manifest;
  const reasons = groupBy(found.not_assessed, ({ reason, reason_es }) =>
    sheet.say(phrase("{reason}", "{reason_es}", { reason, reason_es })),
  );
  // A rule that lacked one of its causes was still checked for the others.
  const titleOf = ({ rule, cause }: NotAssessed): string =>
    sheet.say(
      joinPhrases([describeRule(rule)?.title ?? asSentence(rule), cause ? causeTerm(cause) : undefined], " · "),
    );
  return [
    ...sheet.listing(
      phrase("What could not be assessed", "Lo que no se pudo evaluar"),
      [...reasons],
      [wide(TERMS.rule), wide(TERMS.reason, 2)],
      ([reason, entries]) => [[...new Set(entries.map(titleOf))].join("; "), reason],
    ),
    ...sheet.listing(
      phrase("Quality of the recording", "Calidad del registro"),
      found.quality,
      [narrow(TERMS.time), wide(phrase("Note", "Nota"))],
      (note) => [note.start ? sheet.clock(note.start) : "–", messageIn(language, note)],
    ),
    sheet.heading(phrase("Evidence", "Pruebas")),
    { kind: "note", text: sheet.say(HOW_TO_CHECK) },
    sheet.facts([
      [phrase("Made", "Elaborado"), `${sheet.time(made_at)}, ${made_by}, Baliza ${baliza}`],
      [phrase("Head of the custody log", "Cabeza de la custodia"), head],
    ]),
    sheet.table(
      [wide(phrase("Original recordings, with their SHA-256", "Registros originales y su SHA-256"))],
      files.flatMap(({ path, sha256 }) => (path.startsWith("originals/") ? [[`${path}\n${sha256}`]] : [])),
    ),
  ];
}

export function dossierPdf(contents: Contents, language: Language): Uint8Array {
  const sheet = new DossierSheet(contents, language);
  const { run, focus } = contents.investigation;
  const about = [
    run.train && `${sheet.say(TERMS.train)} ${run.train}`,
    focus.pk !== null && `PK ${sheet.place(focus)}`,
  ];
  const parts = [
    opening,
    caseFile,
    speedFigure,
    trafficFigure,
    mapFigure,
    findingTables,
    course,
    otherTrains,
    evidence,
  ];
  return pdfOf(
    {
      language,
      title: sheet.say(phrase("Investigation dossier", "Expediente de investigación")),
      subtitle: [...about, sheet.time(focus.time)].filter(Boolean).join(" · "),
      footer: `Baliza · ${sheet.say(TERMS.run)} ${run.id}`,
      banner: contents.manifest.simulated ? sheet.say(TERMS.simulated) : undefined,
      blocks: parts.flatMap((part) => part(sheet)),
    },
    new Date(contents.manifest.made_at),
  );
}
