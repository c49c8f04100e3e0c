import { z } from "zod";
import { allFindings, listFindings, readFindingPage } from "../../../analytics/queries/findings.ts";
import { PARTIES, SEVERITIES } from "../../../model/finding.ts";
import { validate } from "../../../model/validate.ts";
import { addReview, addReviews, DECISIONS, findingIds } from "../../../store/reviews.ts";
import { csvDownload } from "../download.ts";
import { found } from "../refusal.ts";
import { jsonOf, number, paging, queryOf, runFilter, several, text } from "../request.ts";
import { EVIDENCE, logAlso, REVIEWER, type Route, route } from "../route.ts";

const findingQuery = {
  ...runFilter,
  ...{ rule: text, cause: text, run: text, source: text, pk_from: number, pk_to: number, target_pk: number },
  id: z.string().max(12_000),
  kind: z.enum(["violation", "advisory"]),
  responsible: several(PARTIES),
  severity: several(SEVERITIES),
  status: several(DECISIONS),
  sort: z.enum(["severity", "newest", "oldest"]),
};

const COLUMNS = [
  ...(["id", "run_id", "start", "end", "line", "pk_start", "pk_end", "train", "vehicle", "driver"] as const),
  ...(["rule", "kind", "cause", "severity", "responsible", "status", "limit", "observed", "unit"] as const),
  ...(["limit_source", "inferred", "article", "regulator_code", "rulebook", "rulebook_version"] as const),
];

export const FINDING_ROUTES: Route[] = [
  route("GET /api/findings", EVIDENCE, ({ c, store, lens }) =>
    listFindings(store, lens, queryOf(c, { ...findingQuery, ...paging })),
  ),

  route("GET /api/findings.csv", EVIDENCE, async ({ c, store, lens }) =>
    csvDownload(
      "findings.csv",
      [...COLUMNS, "sentence_es", "sentence_en"],
      allFindings(store, lens, queryOf(c, findingQuery)),
      (finding) => [...COLUMNS.map((name) => finding[name]), finding.sentence.es, finding.sentence.en],
    ),
  ),

  route("GET /api/findings/:id", EVIDENCE, async ({ c, store, lens, id }) => {
    const page = found(await readFindingPage(store, lens, id), "finding");
    logAlso(c, page.finding.run_id);
    return page;
  }),

  route("POST /api/findings/:id/reviews", REVIEWER, async ({ c, store, user, id }) =>
    addReview(store, id, user.name, await jsonOf(c)),
  ),

  route("POST /api/reviews", REVIEWER, async ({ c, store, user }) => {
    const { findings, ...review } = validate(z.looseObject({ findings: findingIds }), await jsonOf(c), "review");
    logAlso(c, findings.join());
    return addReviews(store, findings, user.name, review);
  }),
];
