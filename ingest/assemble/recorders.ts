/** What each recorder can tell: stated in the profile, or else seen in the recording. */

import { codeOf } from "../../model/channels.ts";
import { eventName } from "../../model/glossary/channels.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import type { Run, Traits } from "../../model/run.ts";
import { type Samples, UNKNOWN_EVENT } from "../../model/samples.ts";
import { timingOf } from "../../model/timing.ts";
import { eventsOf, firstText } from "../draft/columns.ts";
import type { Draft } from "../draft/draft.ts";

/** A column of free remarks would otherwise be listed whole. */
const MOST_EVENT_NAMES = 200;

/** An event in any run of a vehicle shows that its recorder logs it. Another vehicle's recorder shows nothing. */
export function learnRecorders(drafts: Draft[]): void {
  const seen = new Map<string | null, Set<string>>();
  const logs = drafts.map(({ samples, settings, traits }) => {
    const vehicle = firstText(samples.vehicle);
    const names = seen.get(vehicle) ?? new Set([...(settings.logs ?? []), ...(traits.logs ?? [])]);
    seen.set(vehicle, names);
    for (const [, name] of eventsOf(samples)) {
      if (names.size < MOST_EVENT_NAMES && !name.startsWith(UNKNOWN_EVENT)) names.add(name);
    }
    return names;
  });
  drafts.forEach((draft, k) => {
    const { samples, settings, traits } = draft;
    const stated = { ...traits, stepS: settings.sampling_step, stampErrorS: settings.stamp_error };
    draft.traits = { ...traits, ...timingOf(samples, stated), ...(logs[k].size > 0 && { logs: [...logs[k]].sort() }) };
  });
}

/** Two merged logs log what either does, and time an event no better than the coarser of those that have events. */
export function jointTraits(main: Traits, other: Traits): Traits {
  if (!other.logs) return {};
  const coarser = (key: "eventStepS" | "stampErrorS") => Math.max(other[key] ?? 0, (main.logs && main[key]) ?? 0);
  const logs = [...new Set([...(main.logs ?? []), ...other.logs])].sort();
  return { logs, eventStepS: coarser("eventStepS"), stampErrorS: coarser("stampErrorS") };
}

function describeFixes({ fix_quality, length }: Samples): Sentence | undefined {
  if (!fix_quality) return undefined;
  const poor = [codeOf("fix_quality", "estimated"), codeOf("fix_quality", "none")];
  return phrase(
    "The receiver says that {share} % of its positions are estimated or missing.",
    "El receptor indica que el {share} % de sus posiciones son estimadas o faltan.",
    { share: Math.round((100 * fix_quality.filter((code) => poor.includes(code)).length) / length) },
  );
}

/** What the recorder of a run can tell, a sentence for each fact. */
export function describeRecorder({ samples, traits }: Pick<Run, "samples" | "traits">): Sentence[] {
  const timing = timingOf(samples, traits);
  const sentences = [
    traits.onChange
      ? phrase("It writes a row when something changes.", "Escribe una fila cuando algo cambia.")
      : timing.steady
        ? phrase("It writes a row every {stepS} s.", "Escribe una fila cada {stepS} s.", timing)
        : phrase(
            "Its rows come at uneven times, about {stepS} s apart.",
            "Sus filas llegan a intervalos desiguales, de unos {stepS} s.",
            timing,
          ),
    phrase(
      "An instant is known to {eventStepS} s.",
      "Cada instante se conoce con un margen de {eventStepS} s.",
      timing,
    ),
    timing.stampErrorS > 0 &&
      phrase("Its stamps may be off by {stampErrorS} s.", "Sus horas pueden errar en {stampErrorS} s.", timing),
    traits.logs
      ? phrase(
          "It is known to log these events: {events}. The absence of any other proves nothing.",
          "Consta que registra estos eventos: {events}. La ausencia de cualquier otro no prueba nada.",
          { events: joinPhrases(traits.logs.map(eventName), ", ") },
        )
      : phrase(
          "It is not known to log any event, so the absence of one proves nothing.",
          "No consta que registre ningún evento, así que la ausencia de uno no prueba nada.",
        ),
    describeFixes(samples),
  ];
  return sentences.filter((sentence) => typeof sentence === "object");
}
