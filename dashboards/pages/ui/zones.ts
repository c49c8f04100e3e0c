import type { Choice } from "./fields.tsx";

/** The browser's list leaves out UTC. */
export const zoneChoices = (): Choice[] =>
  [...new Set(["Europe/Madrid", "Atlantic/Canary", "UTC", ...Intl.supportedValuesOf("timeZone")])].map((zone) => [
    zone,
    zone.replaceAll("_", " "),
  ]);
