/** One palette for pages and reports. It stays apart for colour-blind readers, and no mark relies on it alone. */
import type { PlotOptions } from "@observablehq/plot";
import type { Language } from "../../model/phrase.ts";

export const COLOUR = {
  ink: "#16263a",
  muted: "#566373",
  grid: "#e3e7ec",
  paper: "#ffffff",
  accent: "#1d5fa6",
  pale: "#a9c3e0",
  violation: "#b8232b",
  advisory: "#8a6100",
  ltv: "#a85f00",
  ltvFill: "#f2b134",
  overlay: "#8a3f94",
  band: "#4f86d0",
  unknown: "#8792a0",
  bounds: "#2a9d8f",
  findingLimit: "#c2410c",
  note: "#0a7560",
} as const;

export const STROKE_PX = { thin: 1.25, line: 1.6, limit: 2.5 } as const;
export const OPACITY = { underLimit: 0.07, shared: 0.14, band: 0.22, guide: 0.3, bounds: 0.4, excess: 0.45 } as const;
export const DASH = {
  tail: "2 2",
  possible: "7 4",
  guide: "1 3",
  marker: "5 3",
  overlay: "6 3",
  asfaControl: "4 2",
  asfaIntervention: "1 2",
} as const;

const CAUSE_COLOURS: Record<string, string> = {
  line: "#566373",
  ltv: COLOUR.ltv,
  cab: "#0b6bab",
  train: "#0a7560",
  traction: "#0a7560",
  braking: "#0a7560",
  regime: "#6a4fb3",
  shunting: "#6a4fb3",
  signal: "#a8437f",
  switches: "#a8437f",
};

export function causeColour(cause: string): string {
  return CAUSE_COLOURS[cause] ?? "#7a5a36";
}

export const FONT_PX = 11;

export interface ChartSize {
  language: Language;
  width: number;
  height?: number;
}

/** What every chart starts from. */
export function baseOptions(width: number, height: number, ariaLabel: string): PlotOptions {
  return { width, height, ariaLabel, style: { fontSize: `${FONT_PX}px`, color: COLOUR.muted } };
}

/** Makes text legible over lines. */
export const HALO = { stroke: COLOUR.paper, strokeWidth: 3, fontSize: FONT_PX } as const;
