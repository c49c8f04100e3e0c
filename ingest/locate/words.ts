/** What the notes on a run's position say. */

import { fixed, phrase, type Sentence } from "../../model/phrase.ts";
import { hasValues } from "../../model/samples.ts";
import type { Placing } from "./placing.ts";
import { routeOf } from "./route.ts";

export const BY_ROUTE = phrase(
  "The distance run was laid along the profile's route.",
  "La distancia recorrida se llevó sobre el recorrido del perfil.",
);

/** `wheel` is the true metres in a counted one. */
export function describeWheel(wheel: number): Sentence {
  const percent = fixed(Math.abs(1 / wheel - 1) * 100, 1);
  return wheel > 1
    ? phrase("The wheel reads {percent} % short.", "La rueda marca un {percent} % de menos.", { percent })
    : phrase("The wheel reads {percent} % long.", "La rueda marca un {percent} % de más.", { percent });
}

export function whatToSupply({ draft, lines }: Placing): Sentence {
  const { lat, lon } = draft.samples;
  if (hasValues(lat) && hasValues(lon)) {
    if (lines.length === 1) {
      return phrase(
        "Give line {id} a geometry that follows this run.",
        "Dé a la línea {id} un trazado que siga este recorrido.",
        { id: lines[0].id },
      );
    }
    return phrase("Supply its line, with a geometry.", "Aporte su línea, con el trazado.");
  }
  const route = routeOf(draft);
  if (route && lines.length === 0) return phrase("Supply its line.", "Aporte su línea.");
  if (route) {
    return phrase(
      "Check the profile's route: it needs from, and either direction or a to that fits the distance run.",
      "Revise el recorrido del perfil: necesita el origen, y además el sentido o un destino acorde con la distancia recorrida.",
    );
  }
  if (draft.settings.route) {
    return phrase(
      "The profile has no route for this run: add one with its train or time.",
      "El perfil no tiene recorrido para esta circulación: añada uno con su tren o su hora.",
    );
  }
  return phrase(
    "Supply a pk column or a timetable, or say in the profile where it starts, as in {example}.",
    "Aporte los puntos kilométricos o un horario, o indique en el perfil de dónde sale y en qué sentido.",
    { example: "route: { from: 12.3, direction: increasing }" },
  );
}
