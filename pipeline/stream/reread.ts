/** Reads a stored original of the stream again, as a worker would today. It needs no database. */
import { asBuffer } from "../../ingest/input.ts";
import { decodePart, isArrow } from "../../ingest/kafka/arrow-message.ts";
import { columnsOf } from "../../ingest/kafka/events/columns.ts";
import { InputError } from "../../model/errors.ts";
import type { Profile } from "../../model/profile.ts";
import { textAt } from "../../model/samples.ts";
import { readOriginal } from "../../store/originals.ts";
import type { Resolver } from "../../store/reference/resolver.ts";
import { type CheckedRun, checkInputs, checkRun } from "../judging/check.ts";
import { Ledger } from "./ledgers.ts";
import { SharedFolder, type SharedReference } from "./shared-folder.ts";
import { EVENTS_NAME } from "./sources/closing.ts";
import { piecesOf } from "./sources/pieces.ts";
import { checkRecording } from "./sources/recording-source.ts";

export async function rereadStreamed(
  folder: string,
  { sha256, name }: { sha256: string; name: string },
  resolver: Resolver,
  profile?: Profile,
): Promise<CheckedRun[]> {
  const bytes = asBuffer(await readOriginal(folder, sha256));
  // A recorder's own file is always stored with the profile that read it, and a recording in Arrow never is.
  if (isArrow(bytes) && !profile) return checkRecording(decodePart(bytes), name, resolver);
  if (!EVENTS_NAME.test(name)) return (await checkInputs([{ name, bytes }], resolver, profile)).runs;
  const shared = new SharedFolder(folder);
  const events = columnsOf(bytes).view();
  const periods = new Ledger(shared, "vehicle", `vehicle ${textAt(events.samples.vehicle, 0)}`).value ?? [];
  const before = periods.findLast(({ to }) => to < events.samples.time[0])?.tail;
  const judging = { resolver, profile: profile ?? shared.read<SharedReference>("reference")?.profile };
  const { pieces } = piecesOf(events, before, judging);
  const problem = pieces.find((piece) => piece.problem)?.problem;
  if (problem) throw new InputError(problem, { en: "", es: "" });
  return pieces.flatMap(({ runs }) => runs.map((run) => checkRun(run, resolver)));
}
