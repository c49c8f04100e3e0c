/** Recorders do not print one label for each balise. A compound label is its parts joined by "+". */
import { UNKNOWN_EVENT } from "../../model/samples.ts";

export const BALISES = Array.from({ length: 11 }, (_, n) => `L${n + 1}`);

/** As CIAF's reports explain them. Another recorder may mean something else, so its profile can map them. */
const COMPOUNDS: Record<string, string[]> = {
  "L1+L7": ["L8", "override"],
  "L7+L8": ["L8"],
  // The balise that announces a speed restriction.
  "L1+L8": ["L1"],
};

/** The events that a label stands for. */
export function eventsOfLabel(label: string): string[] {
  if (!label.includes("+") || label.startsWith(UNKNOWN_EVENT) || label.startsWith("balise:")) return [label];
  const parts = label.split("+");
  const key = parts.toSorted().join("+");
  return Object.hasOwn(COMPOUNDS, key) ? COMPOUNDS[key] : parts;
}
