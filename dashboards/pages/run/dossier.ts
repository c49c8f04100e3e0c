import type { Incident } from "../../../analytics/investigation/shapes.ts";
import { call } from "../kit/client.ts";
import { type Child, saveFile } from "../kit/dom.ts";
import { formatButtons } from "../kit/form.ts";
import { language, t } from "../kit/language.ts";
import { may, type Visit } from "../kit/view.ts";

/** A dossier holds the original files, so viewers are not offered one. */
export function dossierButtons(visit: Visit, runId: string, incident: Incident): Child {
  const save = async (format: "zip" | "pdf") => {
    const query = { ...incident, language: language(), format };
    saveFile(`dossier-${runId}.${format}`, await call("GET /api/dossier", { query }));
  };
  return may(visit, "reviewer") && formatButtons({ pdf: "PDF", zip: t("Dossier", "Expediente") }, save);
}
