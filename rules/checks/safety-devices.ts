import { z } from "zod";
import { FLAG } from "../../model/channels.ts";
import { kmh } from "../../model/fields.ts";
import { phrase } from "../../model/phrase.ts";
import { isAuxiliary } from "../journey/consist.ts";
import type { Journey } from "../journey/journey.ts";
import { passagesThrough } from "../journey/places.ts";
import { AT_STATION_M, originOf } from "../journey/stops.ts";
import { unprotected } from "../journey/supervision.ts";
import { extent, rows, stretchAt, union } from "../kernels/stretches.ts";
import { NEEDS, noChannel, notInDocument } from "../needs.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";

const figuresSchema = z.strictObject({
  vigilance_at_origin: z
    .boolean()
    .optional()
    .describe("Whether the vigilance device must work when the service starts"),
  protection_at_origin: z
    .boolean()
    .optional()
    .describe("Whether a protection system must work when the service starts"),
  second_person: z
    .boolean()
    .optional()
    .describe("Whether a second person joins at the first station after either fails"),
  except_auxiliary: z.boolean().optional().describe("Whether auxiliary stock has a rule of its own"),
  recorder_above_kmh: kmh.optional().describe("A vehicle allowed above this needs a recorder"),
});

type Figures = z.output<typeof figuresSchema>;

const SAYS = {
  vigilance: wording(
    "Started the service with the vigilance device isolated.",
    "Inició el servicio con el dispositivo de vigilancia aislado.",
  ),
  protection: wording(
    "Started the service with no protection system at work.",
    "Inició el servicio sin un sistema de protección en funcionamiento.",
  ),
  alone: wording(
    "Went on from {source} with one person in the cab, although the vigilance device or the protection system was out of use.",
    "Continuó desde {source} con una sola persona en cabina, pese a estar fuera de servicio el dispositivo de vigilancia o el sistema de protección.",
  ),
  recorder: wording(
    "The vehicle, allowed {observed} km/h, does not record speed and direction, as it must above {limit} km/h.",
    "El vehículo, autorizado a {observed} km/h, no registra velocidad y sentido, como se exige por encima de {limit} km/h.",
  ),
};
const DOUBTS = {
  ownProcedure: phrase(
    "the operator may have another procedure, approved by the regulator",
    "la empresa puede tener otro procedimiento, autorizado por la AESF",
  ),
  toWorkshop: phrase(
    "it may have been going to a workshop, out of service",
    "pudo dirigirse a un taller, sin servicio",
  ),
  onlyThisExport: phrase("they may be missing only from this export", "puede que solo falten en esta exportación"),
};

function* atOrigin(run: Journey, { vigilance_at_origin, protection_at_origin }: Figures): Iterable<Outcome> {
  const cause = protection_at_origin && (run.samples.asfa || run.samples.protection) ? "vigilance" : undefined;
  if (vigilance_at_origin && !NEEDS.vigilance.met(run)) yield { cause, missing: noChannel("vigilance") };
  const origin = run.once(originOf);
  if (!origin) return;
  const { row, doubt } = origin;
  if (vigilance_at_origin && run.stateAt("vigilance", row) === "isolated")
    yield { rows: rows(row), cause: "vigilance", doubt, ...SAYS.vigilance };
  if (!protection_at_origin || !stretchAt(run.once(unprotected), row)) return;
  const { passengers, crew } = run.train;
  const toWorkshop = !passengers && crew !== 1 ? DOUBTS.toWorkshop : undefined;
  yield { rows: rows(row), cause: "protection", doubt: doubt ?? toWorkshop, ...SAYS.protection };
}

function* secondPerson(run: Journey): Iterable<Outcome> {
  const origin = run.once(originOf)?.row ?? 0;
  const reachKm = AT_STATION_M / 1000;
  for (const failed of union([...run.where("vigilance", "isolated"), ...run.once(unprotected)]).filter(
    ({ from }) => from > origin,
  )) {
    const [left] = run.line.stations
      .flatMap(({ name, pk }) =>
        passagesThrough(run, { from: pk - reachKm, to: pk + reachKm }).map((passage) => ({ ...passage, name })),
      )
      .filter(({ from, to }) => from >= failed.from && to < failed.to)
      .sort((a, b) => a.to - b.to);
    if (!left) continue;
    const onward = { from: left.to, to: failed.to };
    if (run.train.crew === undefined) yield { rows: onward, cause: "second-person", missing: notInDocument("crew") };
    else if (run.train.crew === 1)
      yield { rows: onward, cause: "second-person", source: left.name, doubt: DOUBTS.ownProcedure, ...SAYS.alone };
  }
}

function* recorderFitted(run: Journey, limit: number): Iterable<Outcome> {
  const { type, recorder } = run.train;
  const showsBoth = !(run.flags & FLAG.derivedSpeed) && (run.located || NEEDS.reverser.met(run));
  if (run.moving.length === 0 || (recorder ?? showsBoth)) return;
  if (type === undefined) return yield { cause: "recorder", missing: notInDocument("type") };
  const doubt = recorder === false ? undefined : DOUBTS.onlyThisExport;
  if (type > limit)
    yield {
      rows: extent(run.moving)[0],
      cause: "recorder",
      severity: "medium",
      doubt,
      limit,
      observed: type,
      unit: "km/h",
      ...SAYS.recorder,
    };
}

export const safetyDevices = defineRule({
  id: "safety-devices",
  title: phrase("Safety devices", "Dispositivos de seguridad"),
  explanation: phrase(
    "A service does not start without its vigilance device and a protection system, and no order can allow it. If either fails on the way, a second person joins at the first station. On works lines, a vehicle allowed above a certain speed needs a recorder of speed and direction.",
    "Un servicio no empieza sin dispositivo de vigilancia ni sin sistema de protección, y ningún telefonema lo autoriza. Si alguno falla en ruta, una segunda persona se incorpora en la primera estación. En obras, un vehículo autorizado a cierta velocidad necesita un registrador de velocidad y sentido.",
  ),
  responsible: "operator",
  severity: "high",
  needs: [],
  figures: figuresSchema,
  *check(run, figures) {
    const { second_person, recorder_above_kmh } = figures;
    if (figures.except_auxiliary && isAuxiliary(run.train)) return;
    yield* atOrigin(run, figures);
    if (second_person) yield* secondPerson(run);
    if (recorder_above_kmh !== undefined) yield* recorderFitted(run, recorder_above_kmh);
  },
});
