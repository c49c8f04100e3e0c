/** What the pages that take data share. */
import type { ComponentChildren, VNode } from "preact";
import type { FileKind } from "../../../model/glossary/reference.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { PageTabs } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { batch } from "./batch.ts";
import { FileButton } from "./drop.tsx";

export function dataPage(bodyOf: (visit: Visit) => Promise<ComponentChildren>): Page {
  return async (visit) => {
    const reviewer = may(visit, "reviewer");
    const pages = {
      "/upload": t("Upload", "Cargar"),
      ...(reviewer && { "/network": nameOf("lines") }),
      "/ltvs": "LTV",
      "/trains": t("Train documents", "Documentos del tren"),
      ...(reviewer && { "/lists": t("Other lists", "Otras listas"), "/recorders": t("Recorders", "Registradores") }),
    };
    return {
      title: t("Data", "Datos"),
      body: (
        <>
          <PageTabs label={t("Kind of data", "Tipo de datos")} pages={pages} />
          {await bodyOf(visit)}
        </>
      ),
    };
  };
}

/** The line that the page is filtered by is taken for that of the files. */
export function ImportButton({ visit: { meta, query }, kind }: { visit: Visit; kind: FileKind }): VNode {
  const onChosen = () => {
    batch.importLine = query.line;
  };
  return (
    <FileButton meta={meta} unless={kind} onChosen={onChosen}>
      {t("Import a file", "Importar un archivo")}
    </FileButton>
  );
}
