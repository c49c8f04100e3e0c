import type { VNode } from "preact";
import type { Incident } from "../../../analytics/investigation/shapes.ts";
import { call } from "../kit/client.ts";
import { language, t } from "../kit/language.ts";
import { may, type Visit } from "../kit/view.ts";
import { FormatButtons, saveFile } from "../ui/form.tsx";

/** A dossier holds the original files, so viewers are not offered one. */
export function DossierButtons({
  visit,
  name,
  incident,
}: {
  visit: Visit;
  name: string;
  incident: Incident;
}): VNode | null {
  const save = async (format: "zip" | "pdf") => {
    const query = { ...incident, language: language(), format };
    saveFile(`dossier-${name}.${format}`, await call("GET /api/dossier", { query }));
  };
  return may(visit, "reviewer") ? (
    <FormatButtons formats={{ pdf: "PDF", zip: t("Dossier", "Expediente") }} save={save} />
  ) : null;
}
