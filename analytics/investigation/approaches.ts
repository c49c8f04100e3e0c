/** How a train came down to each lower limit: where it began to brake, against where service braking had to begin. */
import { codeOf } from "../../model/channels.ts";
import type { Finding } from "../../model/finding.ts";
import type { Sentence } from "../../model/phrase.ts";
import { inBoth } from "../../model/phrase.ts";
import type { Run } from "../../model/run.ts";
import { ruleInForce } from "../../rules/catalogue.ts";
import { lateBraking } from "../../rules/checks/late-braking.ts";
import type { JudgedRun } from "../../store/runs.ts";
import type { LimitSpan } from "../charts/trace.ts";
import { numberText, pkLabel } from "../charts/words.ts";
import { momentAt, rowAt } from "./moments.ts";
import type { Approach } from "./shapes.ts";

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

function textOf({ pk, to_kmh, braking, released, needed_m, entry, late }: Omit<Approach, "text">): Sentence {
  return inBoth((language) => {
    const number = (value: number | null): string => (value === null ? "?" : numberText(value, language));
    const [limit, needed, place] = [number(to_kmh), number(needed_m), pkLabel(pk)];
    const [from, before] = [number(braking?.speed ?? null), number(braking?.metres_before ?? null)];
    const [began, entered] = [pkLabel(braking?.pk ?? pk), `${number(entry.speed)} km/h`];
    const inside = pkLabel(entry.pk ?? pk);
    const eased = released && `pk ${pkLabel(released.pk ?? pk)} (${number(released.speed)} km/h)`;
    if (language === "es") {
      const brake = braking?.emergency ? "El freno de urgencia" : "El frenado";
      const how = braking
        ? `${brake} aparece en el pk ${began}, a ${from} km/h y ${before} m antes${eased ? `, y cesa en el ${eased}` : ""}`
        : "No consta frenado en la aproximación";
      return `${late ? "Frenado tardío ante" : "Aproximación a"} la limitación de ${limit} km/h del pk ${place}. ${how}; el freno de servicio necesita unos ${needed} m. Primer registro dentro: ${entered} en el pk ${inside}.`;
    }
    const how = braking
      ? `${braking.emergency ? "The emergency brake" : "Braking"} first shows at pk ${began}, at ${from} km/h and ${before} m before it${eased ? `, and ends at ${eased}` : ""}`
      : "No braking is recorded on the approach";
    return `${late ? "Late braking for" : "Approach to"} the limit of ${limit} km/h at pk ${place}. ${how}; service braking needs about ${needed} m. First sample inside: ${entered} at pk ${inside}.`;
  });
}

function approachTo(run: Run, before: LimitSpan, span: LimitSpan, decelerationMs2: number, findings: Finding[]) {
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
  const released = braked && ended < last ? at(ended + 1) : null;
  let first = braked ? ended : last;
  while (first > 0 && isBraking(run, first) && isBraking(run, first - 1)) first--;
  const came = at(first);
  if (came.pk === null || came.speed === null) return [];
  const metresFrom = (place: number): number => Math.round(Math.abs(pk - place) * 1000);
  const needed_m = Math.round((came.speed ** 2 - span.kmh ** 2) / 3.6 ** 2 / (2 * decelerationMs2));
  const braking = isBraking(run, first)
    ? { ...came, metres_before: metresFrom(came.pk), emergency: brake?.[first] === EMERGENCY }
    : null;
  // It is called late only beside a finding, and the brake may have gone on as early as the sample before.
  const found = findings.some(
    ({ rule, sample_start, sample_end }) =>
      ["late-braking", "overspeed"].includes(rule) && sample_start <= span.from && sample_end >= last,
  );
  const earliest = at(rowAt(run, time[first] - 1)).pk ?? came.pk;
  const late = found && (!braking || metresFrom(earliest) < needed_m);
  if (!braking && !late) return [];
  const facts = { pk, from_kmh: before.kmh, to_kmh: span.kmh, braking, released, needed_m, entry: at(span.from), late };
  return [{ ...facts, text: textOf(facts) }];
}

export function approachesOf({ run, reference, judgement }: JudgedRun, ceiling: LimitSpan[]): Approach[] {
  const figures = ruleInForce(lateBraking, reference, run.samples.time[0])?.figures ?? lateBraking.figures.parse({});
  return ceiling.flatMap((span, place) => {
    const before = ceiling[place - 1];
    const posted = ["line", "ltv"].includes(span.cause) && span.pk_start !== null;
    if (!posted || before?.to !== span.from || before.kmh <= span.kmh) return [];
    return approachTo(run, before, span, figures.deceleration_ms2, judgement.findings);
  });
}
