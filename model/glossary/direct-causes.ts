/** The direct causes of RD 929/2020, annex III, part II: every human factor, and the other causes by their groups. */
import { phrase } from "../phrase.ts";

export const DIRECT_CAUSES = {
  "1.1.1": phrase("Human factor: signals", "Factor humano: señales"),
  "1.1.2": phrase("Human factor: block working", "Factor humano: bloqueo"),
  "1.1.3": phrase("Human factor: route setting", "Factor humano: itinerario"),
  "1.1.4": phrase("Human factor: train formation", "Factor humano: formación del tren"),
  "1.1.5": phrase("Human factor: driving", "Factor humano: conducción"),
  "1.1.6": phrase(
    "Human factor: maintenance of rolling stock and installations",
    "Factor humano: mantenimiento del material rodante e instalaciones",
  ),
  "1.1.7": phrase(
    "Human factor: work on track and safety installations",
    "Factor humano: trabajos en vía e instalaciones de seguridad",
  ),
  "1.1.8": phrase("Human factor: shunting", "Factor humano: operaciones de circulación en maniobras"),
  "1.1.9": phrase("Human factor: operating instructions", "Factor humano: prescripciones de circulación"),
  "1.1.10": phrase("Human factor: other", "Factor humano: otros"),
  "1.2.1": phrase("Failure of rolling stock", "Fallo de material rodante"),
  "1.2.2": phrase("Failure of installations", "Fallo de instalaciones"),
  "2.1": phrase("Users of the railway", "Usuarios del ferrocarril"),
  "2.2": phrase("Conditions of the surroundings", "Condiciones de entorno"),
  "2.3": phrase("Other people", "Otras personas"),
  "2.4": phrase("Not identified", "Sin identificar"),
};

export type DirectCause = keyof typeof DIRECT_CAUSES;
export const DIRECT_CAUSE_CODES = Object.keys(DIRECT_CAUSES) as [DirectCause, ...DirectCause[]];
