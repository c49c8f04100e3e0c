import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { neverInCab, underCabSignalling } from "../journey/supervision.ts";
import { clip, extent, subtract } from "../kernels/stretches.ts";
import { NEEDS, noChannel, notInDocument } from "../needs.ts";
import { defineRule, wording } from "../rule.ts";

type Train = Journey["train"];

/** The margins are the places to which each channel is kept. */
const ITEMS = [
  {
    channel: "bca_brake_percentage",
    field: "brake_percentage",
    stated: (train: Train) => train.brake_percentage,
    unsafe: (entered: number, stated: number) => entered > stated + 0.05,
    unit: "%",
    says: wording(
      "Entered a brake percentage of {observed} %, and the train document gives {limit} %.",
      "Introdujo un porcentaje de frenado del {observed} %, y el documento del tren indica el {limit} %.",
    ),
  },
  {
    channel: "bca_length",
    field: "length",
    stated: (train: Train) => train.lengthM,
    unsafe: (entered: number, stated: number) => entered < stated - 0.5,
    unit: "m",
    says: wording(
      "Entered a length of {observed} m, and the train document gives {limit} m.",
      "Introdujo una longitud de {observed} m, y el documento del tren indica {limit} m.",
    ),
  },
  {
    channel: "bca_max_speed",
    field: "type",
    stated: (train: Train) => train.type,
    unsafe: (entered: number, stated: number) => entered > stated + 0.5,
    unit: "km/h",
    says: wording(
      "Entered a maximum speed of {observed} km/h, and the train document gives {limit} km/h.",
      "Introdujo una velocidad máxima de {observed} km/h, y el documento del tren indica {limit} km/h.",
    ),
  },
] as const;

export const bcaTrainData = defineRule({
  id: "bca-train-data",
  title: phrase("Train data entered in BCA", "Datos del tren en el BCA"),
  explanation: phrase(
    "The brake percentage, length and maximum speed entered may not be less safe than the train document's.",
    "El porcentaje de frenado, la longitud y la velocidad máxima introducidos no pueden ser menos seguros que los del documento del tren.",
  ),
  responsible: "driver",
  severity: "high",
  needs: [],
  bca: true,
  figures: z.strictObject({}),
  *check(run) {
    const running = subtract(
      run.moving,
      run.where("bca", "off"),
      subtract([run.whole], run.once(underCabSignalling), run.where("regime", undefined)),
    );
    if (running.length === 0) return;
    if (!ITEMS.some(({ channel }) => NEEDS[channel].met(run))) {
      if (!run.once(neverInCab)) yield { missing: noChannel("bca_brake_percentage") };
      return;
    }
    for (const { channel, field, stated, unsafe, unit, says } of ITEMS) {
      const limit = stated(run.train);
      if (!NEEDS[channel].met(run)) yield { cause: field, missing: noChannel(channel) };
      else if (limit === undefined) yield { cause: field, missing: notInDocument(field) };
      else {
        for (const step of run.settings(channel).filter(({ value }) => value !== undefined && unsafe(value, limit))) {
          for (const rows of extent(clip(running, step))) {
            yield { rows, cause: field, limit, observed: step.value, unit, ...says };
          }
        }
      }
    }
  },
});
