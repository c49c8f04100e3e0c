/** From distances along a path back to lines and kilometre points. */
import type { Finding, NotAssessed } from "../../model/finding.ts";
import { messageIn } from "../../model/note.ts";
import { asSentence, inBoth, phrase, type Sentence } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { firstReaching, stretchAt } from "../kernels/stretches.ts";
import type { Unrolled } from "./unroll.ts";

/** A detail such as `target_pk` is a place, and its sentence gives it as "pk 12.3". */
const PLACE_DETAIL = /(^|_)pk$/;

const lineAt = ({ onLines }: Unrolled, row: number): string => (stretchAt(onLines, row) ?? onLines[0]).line;
const written = (pk: number) => phrase("pk {pk}", "pk {pk}", { pk });

export function putFindingBack(along: Unrolled, finding: Finding): void {
  finding.line = lineAt(along, finding.sample_start);
  if (along.sections.length === 0) return;
  const [start, end] = [finding.pk_start, finding.pk_end].map((km) => (km === null ? undefined : along.placeOf(km)));
  Object.assign(finding, { line: start?.line ?? finding.line, pk_start: start?.pk ?? null, pk_end: end?.pk ?? null });
  if (end && end.line !== finding.line) finding.details = { ...finding.details, line_end: end.line };
  for (const [name, km] of Object.entries(finding.details)) {
    if (typeof km !== "number" || !PLACE_DETAIL.test(name)) continue;
    const { line, pk } = along.placeOf(km);
    const values = { pk, line: asSentence(line) };
    const label =
      line === finding.line ? written(pk) : phrase("pk {pk} of line {line}", "pk {pk} de la línea {line}", values);
    const { sentence } = finding;
    finding.details = { ...finding.details, [name]: pk };
    finding.sentence = inBoth((language) => sentence[language].replace(written(km)[language], () => label[language]));
  }
}

/** The notes of the stretches that were left unplaced on purpose when the run was assembled. */
const WITHHELD = ["two-paths", "off-path"];

function whyUnplaced(
  { unplaced }: Unrolled,
  { quality, samples }: Run,
  first: number,
  last: number,
): Sentence | undefined {
  const note = quality.find(
    ({ kind, start = "", end = "" }) =>
      WITHHELD.includes(kind) && Date.parse(start) <= samples.time[last] && Date.parse(end) >= samples.time[first],
  );
  if (note) return inBoth((language) => messageIn(language, note));
  return unplaced.find(({ from, to }) => from <= last && to > first)?.reason;
}

/** Where the path withheld the position, its own reason takes the place of "the position is not known". */
export function putStretchBack(along: Unrolled, run: Run, stretch: NotAssessed, unknownPosition: string): void {
  if (!stretch.start || !stretch.end) return;
  const { time, pk, length } = run.samples;
  const [first, last] = [stretch.start, stretch.end].map((instant) =>
    Math.min(length - 1, firstReaching(time, { from: 0, to: length }, Date.parse(instant))),
  );
  stretch.line = lineAt(along, first);
  const cause = stretch.reason === unknownPosition ? whyUnplaced(along, run, first, last) : undefined;
  if (cause) Object.assign(stretch, { reason: cause.en, reason_es: cause.es });
  if (along.sections.length === 0) return;
  const label = (km: number | null | undefined, row: number) =>
    typeof km === "number" && !cause ? along.placeOf(km).pk : pk && !Number.isNaN(pk[row]) ? pk[row] : null;
  Object.assign(stretch, { pk_start: label(stretch.pk_start, first), pk_end: label(stretch.pk_end, last) });
}
