/** The sheet that a manager and a driver go through together, and sign. It names the driver. */
import { InputError } from "../../model/errors.ts";
import { DIRECT_CAUSES } from "../../model/glossary/direct-causes.ts";
import { articleTerm } from "../../model/glossary/pages.ts";
import { TERMS } from "../../model/glossary/terms.ts";
import { type Language, phrase } from "../../model/phrase.ts";
import { describeRule } from "../../rules/catalogue.ts";
import { CLEAR } from "../../store/access/lens.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import { readLibrary } from "../../store/reference/catalogue.ts";
import type { Library } from "../../store/reference/library.ts";
import { requireFindings, reviewsOf } from "../../store/reviews.ts";
import type { Action } from "../actions/shapes.ts";
import { laneCharts } from "../charts/lanes.ts";
import { runChart } from "../charts/run-chart.ts";
import { pkLabel } from "../charts/words.ts";
import { type Block, CHART_WIDTH, pdfOf } from "../pdf/pdf.ts";
import { Sheet } from "../pdf/sheet.ts";
import { readFindingRecords, shownFinding } from "../queries/findings.ts";
import { zoneOf } from "../queries/scope.ts";
import type { ListedFinding } from "../queries/shapes.ts";
import { readTrace } from "../queries/stored-run.ts";

const MOST_FINDINGS = 20;
const AROUND_MS = 90_000;

const WORDS = {
  title: phrase("Debrief sheet", "Ficha de entrevista"),
  notice: phrase(
    "A finding says what the recording shows, and not its cause or the blame. Signing shows that the findings were gone through together. It does not mean agreeing with them.",
    "Un hallazgo dice lo que muestra el registro, no su causa ni la culpa. La firma acredita que los hallazgos se han repasado en común. No supone conformidad con ellos.",
  ),
  when: phrase("When and where", "Cuándo y dónde"),
  withdrawn: phrase(
    "This finding no longer counts: a later check withdrew it.",
    "Este hallazgo ya no cuenta: lo retiró una comprobación posterior.",
  ),
  legend: phrase(
    "In the charts the dark line is the speed, and the steps are the limit.",
    "En los gráficos, la línea oscura es la velocidad y los escalones son el límite.",
  ),
  comments: phrase("The driver's comments", "Observaciones del maquinista"),
  agreed: phrase("What was agreed", "Qué se acuerda"),
  manager: phrase("Driver manager", "Responsable de conducción"),
};

async function findingBlocks(
  store: Store,
  library: Library,
  language: Language,
  finding: ListedFinding,
  current: boolean,
) {
  const sheet = new Sheet(language, zoneOf(library, finding.line));
  const { id, run_id, start, end, line, pk_start } = finding;
  const reviews = await reviewsOf(store, id);
  const window = { fromMs: Date.parse(start) - AROUND_MS, toMs: Date.parse(end) + AROUND_MS, buckets: 300 };
  const trace = await readTrace(store, CLEAR, run_id, window);
  const name = library.lines.find((it) => it.id === line)?.name;
  const place = [[line, name].filter(Boolean).join(" "), pk_start !== null && `PK ${pkLabel(pk_start)}`];
  const joined = (parts: unknown[]): string => parts.filter(Boolean).join(" · ");
  const weight = TERMS[finding.kind === "violation" ? finding.severity : "advisory"];
  const blocks: Block[] = [
    sheet.heading(describeRule(finding.rule)?.title ?? finding.rule),
    sheet.lead(finding.sentence),
    sheet.facts([
      [WORDS.when, joined([`${sheet.time(start)} (${sheet.zone})`, ...place])],
      [TERMS.train, joined([finding.train, finding.vehicle])],
      [TERMS.article, joined([sheet.say(articleTerm(finding.article)), id])],
      [TERMS.severity, weight],
      [TERMS.responsible, TERMS[finding.responsible]],
      [TERMS.review, current ? joined([sheet.say(TERMS[finding.status]), reviews.at(-1)?.reason]) : WORDS.withdrawn],
      [TERMS.driver_account, reviews.findLast((review) => review.driver_account)?.driver_account],
    ]),
  ];
  if (!trace) return blocks;
  const view = { language, width: CHART_WIDTH, selected: id };
  const charts = [runChart(trace, [finding], { ...view, height: 190 }), ...laneCharts(trace, view, [finding])];
  return [...blocks, { kind: "charts", charts } satisfies Block];
}

function actionBlocks(sheet: Sheet, action: Action): Block[] {
  return [
    sheet.heading(`${sheet.say(TERMS.action)} ${action.id}`),
    sheet.facts([
      [TERMS.to_do, action.description],
      [TERMS.cause, `${action.cause} ${sheet.say(DIRECT_CAUSES[action.cause])} (RD 929/2020)`],
      [TERMS.owner, action.owner],
      [TERMS.due, sheet.day(action.due)],
      [TERMS.closure, action.closed_on && `${sheet.day(action.closed_on)} · ${action.closure}`],
    ]),
  ];
}

/** For one driver, who must not be handed another's findings. */
export async function debriefPdf(
  store: Store,
  { ids, action, language }: { ids: string[]; action?: Action; language: Language },
): Promise<Uint8Array> {
  await requireFindings(store, ids);
  const records = await readFindingRecords(store, ids);
  const drivers = [...new Set(records.flatMap(({ driver }) => driver ?? []))];
  if (drivers.length > 1 || records.length > MOST_FINDINGS) {
    throw new InputError(
      phrase(
        "A debrief sheet is for one driver, and holds up to {most} findings",
        "Una ficha de entrevista es de un solo maquinista y admite hasta {most} hallazgos",
        { most: MOST_FINDINGS },
      ),
      phrase("Choose fewer findings.", "Elija menos hallazgos."),
    );
  }
  const library = await readLibrary(store);
  const sheet = new Sheet(language, zoneOf(library));
  const blocks: Block[] = [{ kind: "note", text: `${sheet.say(WORDS.notice)} ${sheet.say(WORDS.legend)}` }];
  for (const record of records) {
    blocks.push(
      ...(await findingBlocks(store, library, language, shownFinding(CLEAR, record), record.state === "current")),
    );
  }
  const who = `${sheet.say(TERMS.driver)}: ${drivers[0] ?? sheet.say(TERMS.not_recorded)}`;
  return pdfOf(
    {
      language,
      title: sheet.say(WORDS.title),
      subtitle: [await readSetting<string>(store, "operator_name"), who].filter(Boolean).join(" · "),
      footer: `Baliza · ${sheet.say(WORDS.title)} · ${who}`,
      banner: (await readSetting(store, "simulated")) ? sheet.say(TERMS.simulated) : undefined,
      blocks: [
        ...blocks,
        ...(action ? actionBlocks(sheet, action) : [sheet.heading(WORDS.agreed), { kind: "ruled", lines: 3 } as const]),
        sheet.heading(WORDS.comments),
        { kind: "ruled", lines: 3 },
        sheet.signatures(TERMS.driver, WORDS.manager),
      ],
    },
    new Date(),
  );
}
