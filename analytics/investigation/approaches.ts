/** How a train came down to each lower limit: where it began to brake, against where service braking had to begin. */
import { codeOf } from "../../model/channels.ts";
import type { Finding } from "../../model/finding.ts";
import { grouped, joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { ruleInForce } from "../../rules/catalogue.ts";
import { lateBraking } from "../../rules/checks/late-braking.ts";
import type { LimitSpan } from "../charts/trace.ts";
import { placeOn, type Way } from "../charts/way.ts";
import { placeLabel } from "../charts/words.ts";
import { momentAt, placed, rowAt } from "./moments.ts";
import type { Approach, Moment } from "./shapes.ts";
import type { Subject } from "./subject.ts";

const EMERGENCY = codeOf("brake", "emergency");
/** A slower fall in speed, taken over a few seconds, is coasting. */
const BRAKING_KMH_PER_S = 0.4;
const SMOOTHING_MS = 4000;
const LOOK_BACK_KM = 5;

/** Whether the brake was demanded at a row, or the speed fell from there as under a brake. */
function isBraking(run: Run, row: number): boolean {
  const { brake, time, length } = run.samples;
  if ((brake?.[row] ?? 0) > codeOf("brake", "released")) return true;
  const laterMs = Math.min(time[row] + SMOOTHING_MS, time[length - 1]);
  const [now, later] = [time[row], laterMs].map((ms) => momentAt(run, ms).speed ?? Number.NaN);
  return !brake?.[row] && now - later > (BRAKING_KMH_PER_S * (laterMs - time[row])) / 1000;
}

const where = (way: Way, { line, pk }: Moment): string => (pk === null ? "?" : placeLabel(way, { line, pk }));
const kmhOf = ({ speed }: Moment): number | string => (speed === null ? "?" : Math.round(speed));

function brakingText(way: Way, { braking, released }: Omit<Approach, "text">): Sentence {
  if (!braking) return phrase("No braking is recorded on the approach.", "No consta frenado en la aproximación.");
  const began = { place: where(way, braking), kmh: kmhOf(braking), metres: grouped(braking.metres_before) };
  return joinPhrases([
    braking.emergency
      ? phrase(
          "The emergency brake first shows at pk {place}, at {kmh} km/h and {metres} m before it.",
          "El freno de urgencia aparece en el PK {place}, a {kmh} km/h y {metres} m antes.",
          began,
        )
      : phrase(
          "Braking first shows at pk {place}, at {kmh} km/h and {metres} m before it.",
          "El frenado aparece en el PK {place}, a {kmh} km/h y {metres} m antes.",
          began,
        ),
    !!released &&
      phrase("It ends at pk {place}, at {kmh} km/h.", "Cesa en el PK {place}, a {kmh} km/h.", {
        place: where(way, released),
        kmh: kmhOf(released),
      }),
  ]);
}

function textOf(way: Way, approach: Omit<Approach, "text">): Sentence {
  const { to_kmh, needed_m, entry, late } = approach;
  const limit = { to_kmh, place: placeLabel(way, approach) };
  return joinPhrases([
    late
      ? phrase(
          "Late braking for the limit of {to_kmh} km/h at pk {place}.",
          "Frenado tardío ante la limitación de {to_kmh} km/h del PK {place}.",
          limit,
        )
      : phrase(
          "Approach to the limit of {to_kmh} km/h at pk {place}.",
          "Aproximación a la limitación de {to_kmh} km/h del PK {place}.",
          limit,
        ),
    brakingText(way, approach),
    phrase(
      "Service braking needs about {needed} m. First sample inside: {kmh} km/h at pk {place}.",
      "El freno de servicio necesita unos {needed} m. Primer registro dentro: {kmh} km/h en el PK {place}.",
      { needed: grouped(needed_m), kmh: kmhOf(entry), place: where(way, entry) },
    ),
  ]);
}

function approachTo(
  { run, way }: Subject,
  before: LimitSpan,
  span: LimitSpan,
  decelerationMs2: number,
  findings: Finding[],
) {
  const { time, brake } = run.samples;
  const at = (row: number) => momentAt(run, time[row]);
  const pk = span.pk_start as number;
  let last = span.from - 1;
  while (last >= before.from && (at(last).speed ?? 0) <= span.kmh) last--;
  if (last < before.from) return [];
  // A train may have braked, and released again while still too fast.
  let ended = last;
  const inReach = (row: number): boolean => row >= 0 && Math.abs((at(row).pk ?? pk) - pk) <= LOOK_BACK_KM;
  while (inReach(ended) && !isBraking(run, ended)) ended--;
  const braked = inReach(ended) && ended >= before.from;
  const released = braked && ended < last ? placed(way, at(ended + 1)) : null;
  let first = braked ? ended : last;
  while (first > 0 && isBraking(run, first) && isBraking(run, first - 1)) first--;
  const came = at(first);
  if (came.pk === null || came.speed === null) return [];
  const metresFrom = (place: number): number => Math.round(Math.abs(pk - place) * 1000);
  const needed_m = Math.round((came.speed ** 2 - span.kmh ** 2) / 3.6 ** 2 / (2 * decelerationMs2));
  const braking = isBraking(run, first)
    ? { ...placed(way, came), metres_before: metresFrom(came.pk), emergency: brake?.[first] === EMERGENCY }
    : null;
  // It is called late only beside a finding, and the brake may have gone on as early as the sample before.
  const found = findings.some(({ sample_start, sample_end }) => sample_start <= span.from && sample_end >= last);
  const earliest = at(rowAt(run, time[first] - 1)).pk ?? came.pk;
  const late = found && (!braking || metresFrom(earliest) < needed_m);
  if (!braking && !late) return [];
  const entry = placed(way, at(span.from));
  const facts = {
    ...placeOn(way, pk),
    from_kmh: before.kmh,
    to_kmh: span.kmh,
    braking,
    released,
    needed_m,
    entry,
    late,
  };
  return [{ ...facts, text: textOf(way, facts) }];
}

export function approachesOf(subject: Subject, ceiling: LimitSpan[], findings: Finding[]): Approach[] {
  const { run, reference } = subject;
  const tooFast = findings.filter(({ rule }) => rule === "late-braking" || rule === "overspeed");
  const figures = ruleInForce(lateBraking, reference, run.samples.time[0])?.figures ?? lateBraking.figures.parse({});
  return ceiling.flatMap((span, place) => {
    const before = ceiling[place - 1];
    const posted = ["line", "ltv"].includes(span.cause) && span.pk_start !== null;
    if (!posted || before?.to !== span.from || before.kmh <= span.kmh) return [];
    return approachTo(subject, before, span, figures.deceleration_ms2, tooFast);
  });
}
