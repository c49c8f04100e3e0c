/** The questions that a table may leave open. */
import { CODE_CHANNELS, type CodeChannelName, NUMBER_CHANNELS, type NumberChannelName } from "../../model/channels.ts";
import { channelName, valueName } from "../../model/glossary/channels.ts";
import { phrase } from "../../model/phrase.ts";
import type { Role } from "../../model/profile.ts";
import { optionsOf, type Question } from "../../model/question.ts";
import { unitsLike } from "../../model/units.ts";
import { quote } from "../cells/words.ts";

interface Column {
  role: Role;
  heading: string;
}

export const YES_OR_NO = [
  { value: true, label: phrase("Yes", "Sí") },
  { value: false, label: phrase("No", "No") },
];

export const whichColumn = (role: Role, headings: string[]): Question => ({
  about: "column",
  text: phrase("{name}: which column holds it?", "{name}: ¿en qué columna está?", { name: channelName(role) }),
  setting: ["columns", role, "column"],
  options: optionsOf(headings.filter(Boolean)),
});

export const whichUnit = ({ role, heading }: Column, suggested?: string): Question => ({
  about: "unit",
  text: phrase("In what unit is column {heading}?", "¿En qué unidad está la columna {heading}?", {
    heading: quote(heading),
  }),
  setting: ["columns", role, "unit"],
  options: optionsOf(unitsLike(NUMBER_CHANNELS[role as NumberChannelName]?.unit ?? "s")),
  suggested,
});

/** For a time that is a bare number. A spreadsheet's days have been from 30,000 to 70,000 since 1982. */
export const whichCount = (column: Column, count: number): Question => ({
  ...whichUnit(column, count > 30_000 && count < 70_000 && count % 1 > 0 ? "excel" : "s"),
  options: [
    { value: "s", label: phrase("Seconds", "Segundos") },
    { value: "ms", label: phrase("Milliseconds", "Milisegundos") },
    { value: "min", label: phrase("Minutes", "Minutos") },
    {
      value: "excel",
      label: phrase("Days, as a spreadsheet counts them", "Días, como los cuenta una hoja de cálculo"),
    },
  ],
});

export const whichValue = ({ role, heading }: Column, written: string): Question => ({
  about: "value",
  text: phrase("What does {text} mean in column {heading}?", "¿Qué significa {text} en la columna {heading}?", {
    text: quote(written),
    heading: quote(heading),
  }),
  setting: ["columns", role, "values", written],
  options: [
    ...CODE_CHANNELS[role as CodeChannelName].map((value) => ({ value, label: valueName(role, value) })),
    { value: "", label: phrase("no change", "sin cambio") },
  ],
});

export const whichDay = (suggested?: string): Question => ({
  about: "day",
  text: phrase("On what day does the recording start?", "¿Qué día empieza el registro?"),
  setting: ["constants", "date"],
  options: [],
  suggested,
});

export const whichZone = (suggested = "Europe/Madrid"): Question => ({
  about: "zone",
  text: phrase("What time does the recorder's clock keep?", "¿Qué hora lleva el reloj del registrador?"),
  setting: ["timezone"],
  options: [
    { value: "Europe/Madrid", label: phrase("Mainland Spain", "La de la España peninsular") },
    { value: "Atlantic/Canary", label: phrase("Canary Islands", "La de Canarias") },
    { value: "Etc/GMT-1", label: phrase("Spanish winter time all year", "La peninsular de invierno todo el año") },
    { value: "UTC", label: phrase("UTC", "UTC") },
  ],
  suggested,
});

export const whichDecimal = (text: string): Question => ({
  about: "decimal",
  text: phrase(
    "Numbers are written as {text}. Which is the decimal mark?",
    "Hay números como {text}. ¿Cuál es el separador decimal?",
    {
      text: quote(text),
    },
  ),
  setting: ["decimal"],
  options: [
    { value: ",", label: phrase("The comma", "La coma") },
    { value: ".", label: phrase("The point", "El punto") },
  ],
});

export const whetherPerRow = (heading: string): Question => ({
  about: "per_row",
  text: phrase(
    "Does column {heading} give the distance since the row before, and not a running total?",
    "¿La columna {heading} da la distancia desde la fila anterior, y no un total acumulado?",
    { heading: quote(heading) },
  ),
  setting: ["columns", "odometer", "per_row"],
  options: YES_OR_NO,
  suggested: true,
});
