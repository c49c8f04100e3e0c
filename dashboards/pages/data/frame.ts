/** What the three pages that take data share. */
import { type Child, h } from "../kit/dom.ts";
import { t } from "../kit/language.ts";
import { pageTabs } from "../kit/layout.ts";

export const dataTabs = (): Child =>
  pageTabs(t("Kind of data", "Tipo de datos"), {
    "/upload": t("Recordings", "Registros"),
    "/ltvs": "LTV",
    "/trains": t("Train documents", "Documentos del tren"),
  });

/** A file field that looks like a button. It forgets its file, so the same one can be chosen again once mended. */
export function fileButton(text: string, take: (files: File[]) => void, multiple = false): HTMLElement {
  const chooser = h("input", { type: "file", class: "unseen", multiple });
  chooser.addEventListener("change", () => {
    const files = [...(chooser.files ?? [])];
    chooser.value = "";
    if (files.length > 0) take(files);
  });
  return h("label", "button", chooser, text);
}

/** Takes files dropped anywhere on the page, so that a near miss does not open them in the browser. */
export function onDrop(zone: HTMLElement, signal: AbortSignal, take: (files: File[]) => void): void {
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    const listener = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("ready", type === "dragover");
      if (type === "drop") take([...event.dataTransfer.files]);
    };
    addEventListener(type, listener, { signal });
  }
}
