import { CHANNEL_NAMES, type ChannelName } from "../model/channels.ts";
import type { Sentence } from "../model/phrase.ts";
import type { Journey } from "./journey/journey.ts";

interface Requirement extends Sentence {
  met(run: Journey): boolean;
}

export const noChannel = (name: string): Sentence => ({
  es: `El registro no tiene el canal ${name}. Expórtelo, o indique su columna en el perfil.`,
  en: `The recording has no ${name} channel. Export it, or name its column in the profile.`,
});

export const notInDocument = (field: string): Sentence => ({
  es: `El documento del tren no indica ${field}. Añádalo (--train).`,
  en: `The train document does not give ${field}. Add it (--train).`,
});

export const notInLine = (field: string): Sentence => ({
  es: `La línea no tiene ${field}. Añádalo a su fichero.`,
  en: `The line has no ${field}. Add them to its file.`,
});

function isRecorded({ samples }: Journey, name: ChannelName): boolean {
  const column = samples[name];
  if (!column) return false;
  if (column instanceof Float64Array) return column.some((value) => !Number.isNaN(value));
  return column instanceof Uint8Array ? column.some(Boolean) : column.values.length > 1;
}

const channels = Object.fromEntries(
  CHANNEL_NAMES.map((name) => [name, { ...noChannel(name), met: (run: Journey) => isRecorded(run, name) }]),
) as Record<ChannelName, Requirement>;

const inDocument = (field: "type" | "vehicles" | "brake_percentage"): Requirement => ({
  ...notInDocument(field),
  met: ({ train }) => train[field] !== undefined && (train[field] as unknown[]).length !== 0,
});

export const NEEDS = {
  ...channels,
  pk: {
    es: "No se conoce la posición. Aporte el pk, un odómetro con su punto de partida, o latitud y longitud.",
    en: "The position is not known. Supply the pk, an odometer with its starting point, or latitude and longitude.",
    met: (run) => run.located,
  },
  balises: {
    es: "El registro no tiene balizas ASFA. Aporte el registro del ASFA, con L1 a L11 en el canal event.",
    en: "The recording has no ASFA balises. Supply the ASFA log, with L1 to L11 in the event channel.",
    met: (run) => run.hasBalises,
  },
  seconds: {
    es: "Las horas del registro han perdido los segundos. Expórtelo de nuevo, sin guardarlo desde una hoja de cálculo.",
    en: "The recording's times have lost their seconds. Export it again, without saving it from a spreadsheet.",
    met: (run) => (run.traits.timeStepS ?? 0) <= 1,
  },
  service_brake: {
    es: "El registro solo tiene el freno que aplica el equipo. Aporte también el del tacógrafo, con el freno del maquinista.",
    en: "The recording has only the brake that the equipment applies. Supply the tachograph's log too, with the driver's brake.",
    met: (run) => !run.traits.equipmentBrakeOnly,
  },
  orders: {
    es: "No se aportaron los telefonemas, que podrían autorizarlo. Apórtelos (--orders), aunque la lista esté vacía.",
    en: "No orders were supplied, and one could allow it. Supply them (--orders), even as an empty list.",
    met: (run) => run.reference.orders !== undefined,
  },
  store: {
    es: "Compara varias circulaciones, así que necesita el almacén. Guárdelas con baliza ingest.",
    en: "It compares several runs, so it needs the store. Store them with baliza ingest.",
    met: () => false,
  },
  "train.type": inDocument("type"),
  "train.vehicles": inDocument("vehicles"),
  "train.brake_percentage": inDocument("brake_percentage"),
  "line.neutral_sections": { ...notInLine("neutral_sections"), met: ({ line }) => line.neutral_sections.length > 0 },
} satisfies Record<string, Requirement>;

export type Need = keyof typeof NEEDS;
