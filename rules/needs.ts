import { remember } from "../model/cache.ts";
import { CHANNEL_NAMES, type ChannelName } from "../model/channels.ts";
import { channelInText } from "../model/glossary/channels.ts";
import { phrase, type Sentence } from "../model/phrase.ts";
import type { Journey } from "./journey/journey.ts";
import { underCabSignalling } from "./journey/supervision.ts";
import { around } from "./kernels/stretches.ts";

interface Requirement extends Sentence {
  met(run: Journey): boolean;
}

/** Rules say the same of every run, so each sentence is written once. */
function byName<Name extends string>(write: (name: Name) => Sentence): (name: Name) => Sentence {
  const written = new Map<Name, Sentence>();
  return (name) => remember(written, name, () => write(name));
}

/** English names a channel or a field as its file does. Spanish is read on the pages, so it has the plain name. */
export const noChannel = byName((name: string) =>
  phrase(
    "The recording has no {name} channel. Export it, or name its column in the profile.",
    "Falta en el registro este dato: {plain}. Expórtelo, o indique su columna en el perfil.",
    { name, plain: channelInText(name) },
  ),
);

export const IN_DOCUMENT = {
  type: phrase("type", "el tipo del tren"),
  length: phrase("length", "la longitud"),
  axles: phrase("axles", "el número de ejes"),
  brake_percentage: phrase("brake_percentage", "el porcentaje de frenado"),
  vehicles: phrase("vehicles", "los vehículos"),
  "vehicles[].brake": phrase("vehicles[].brake", "el estado del freno de cada vehículo"),
  "vehicles[].parking_brake": phrase("vehicles[].parking_brake", "qué vehículos tienen freno de estacionamiento"),
  stops: phrase("stops", "las paradas prescritas"),
  crew: phrase("crew", "cuántas personas van en cabina"),
  kind: phrase("kind", "si es un automotor o un tren con locomotora"),
  propelling_equipment: phrase("propelling_equipment", "el equipamiento de cabeza cuando va empujado"),
};

export const notInDocument = byName((field: keyof typeof IN_DOCUMENT) =>
  phrase(
    "The train document does not give {what}. Add it (--train).",
    "El documento del tren no indica {what}. Complételo.",
    {
      what: IN_DOCUMENT[field],
    },
  ),
);

export const NO_DOCUMENT = phrase(
  "No train document was supplied, with its type, length and vehicles. Add it (--train).",
  "No se aportó el documento del tren, con su tipo, su longitud y sus vehículos. Apórtelo.",
);

const IN_LINE = {
  blocks: phrase("blocks", "sus cantones"),
  gradients: phrase("gradients", "sus declividades"),
  neutral_sections: phrase("neutral_sections", "sus zonas neutras"),
  shunting_zones: phrase("shunting_zones", "sus zonas de maniobras"),
  signals: phrase("signals", "sus señales"),
  "signals[].intermediate": phrase("signals[].intermediate", "qué señales son intermedias"),
  stations: phrase("stations", "sus estaciones"),
  switches: phrase("switches", "sus agujas"),
};

export const notInLine = byName((field: keyof typeof IN_LINE) =>
  phrase("The line has no {what}. Add them to its file.", "Los datos de la línea no indican {what}. Complételos.", {
    what: IN_LINE[field],
  }),
);

function isRecorded({ samples }: Journey, name: ChannelName): boolean {
  const column = samples[name];
  if (!column) return false;
  if (!ArrayBuffer.isView(column)) return column.values.length > 1;
  if (column instanceof Float64Array) return around(column, 0)[1] < column.length;
  let row = 0;
  while (row < column.length && column[row] === 0) row++;
  return row < column.length;
}

const need = (missing: Sentence, met: Requirement["met"]): Requirement => ({ ...missing, met });

const channels = Object.fromEntries(
  CHANNEL_NAMES.map((name) => [name, need(noChannel(name), (run) => isRecorded(run, name))]),
) as Record<ChannelName, Requirement>;

const inDocument = (field: "type" | "vehicles" | "brake_percentage") =>
  need(notInDocument(field), ({ train }) => train[field] !== undefined && (train[field] as unknown[]).length !== 0);

const NO_BALISES = phrase(
  "The recording has no ASFA balises. Supply the ASFA log, with L1 to L11 in the event channel.",
  "El registro no tiene balizas ASFA. Aporte el registro del ASFA, con las frecuencias L1 a L11 entre sus eventos.",
);

export const NEEDS = {
  ...channels,
  pk: need(
    phrase(
      "The position is not known. Supply the pk, an odometer with its starting point, or latitude and longitude.",
      "No se conoce la posición. Aporte el PK, un contador de distancia con su punto de partida, o la latitud y la longitud.",
    ),
    (run) => run.located,
  ),
  balises: need(NO_BALISES, (run) => run.hasBalises),
  signals: need(
    NO_BALISES,
    (run) =>
      run.hasBalises ||
      isRecorded(run, "aspect") ||
      Boolean(run.reference.aspects?.length) ||
      run.events("bca_stop_passed").length > 0 ||
      (Boolean(run.samples.event ?? run.samples.etcs_mode) && run.once(underCabSignalling).length > 0),
  ),
  seconds: need(
    phrase(
      "The recording's times have lost their seconds. Export it again, without saving it from a spreadsheet.",
      "Las horas del registro han perdido los segundos. Expórtelo de nuevo, sin guardarlo desde una hoja de cálculo.",
    ),
    (run) => (run.traits.timeStepS ?? 0) <= 1,
  ),
  service_brake: need(
    phrase(
      "The recording has only the brake that the equipment applies. Supply the tachograph's log too, with the driver's brake.",
      "El registro solo tiene el freno que aplica el equipo. Aporte también el del tacógrafo, con el freno del maquinista.",
    ),
    (run) => !run.traits.equipmentBrakeOnly,
  ),
  orders: need(
    phrase(
      "No orders were supplied, and one could allow it. Supply them (--orders), even as an empty list.",
      "No se aportaron los telefonemas, que podrían autorizarlo. Apórtelos, aunque la lista esté vacía.",
    ),
    (run) => run.reference.orders !== undefined,
  ),
  store: need(
    phrase(
      "It compares several runs, so it needs the store. Store them with baliza ingest.",
      "Compara varias circulaciones, así que solo se evalúa con las que están guardadas en el almacén.",
    ),
    () => false,
  ),
  "train.type": inDocument("type"),
  "train.vehicles": inDocument("vehicles"),
  "train.brake_percentage": inDocument("brake_percentage"),
  "line.neutral_sections": need(notInLine("neutral_sections"), ({ line }) => line.neutral_sections.length > 0),
} satisfies Record<string, Requirement>;

export type Need = keyof typeof NEEDS;
