import { phrase } from "../../model/phrase.ts";
import { overspeed } from "../checks/overspeed.ts";
import { runaway } from "../checks/runaway.ts";
import { ON_ANY_RAILWAY } from "./common.ts";
import { entry, type Rulebook } from "./rulebook.ts";

export const generic: Rulebook = {
  id: "generic",
  title: phrase("Any railway", "Cualquier ferrocarril"),
  scope: phrase(
    "It follows no regulation: only the limits of the line, its LTVs, the train, the cab and the orders.",
    "No sigue ningún reglamento: solo los límites de la línea, las LTV, el tren, la cabina y los telefonemas.",
  ),
  edition: 2,
  unrecorded: { regime: ["BA"], propelling: ["0"] },
  entries: [
    entry(overspeed, "Speed limits", {
      articles: {
        line: "Line speed table",
        ltv: "Temporary speed restriction",
        train: "Train document",
        cab: "Cab signalling",
        order: "Notified order",
      },
    }),
    entry(runaway, "Baliza"),
    ...ON_ANY_RAILWAY,
  ],
  notYetChecked: [],
  outOfReach: [],
};
