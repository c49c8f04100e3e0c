import type { Language } from "../../../model/phrase.ts";
import { type Child, h } from "./dom.ts";
import { language, t } from "./language.ts";

export function masthead(onLanguage: (language: Language) => void, navigation?: Child, account?: Child): HTMLElement {
  const [other, name]: [Language, string] = language() === "es" ? ["en", "English"] : ["es", "Español"];
  return h(
    "header",
    "masthead",
    h(
      "button",
      { type: "button", class: "skip", onclick: () => document.querySelector("h1")?.focus() },
      t("Skip to the content", "Ir al contenido"),
    ),
    h("span", "brand", "Baliza"),
    navigation,
    h(
      "div",
      "actions",
      account,
      h("button", { type: "button", onclick: () => print() }, t("Print", "Imprimir")),
      h("button", { type: "button", lang: other, name: "language", onclick: () => onLanguage(other) }, name),
    ),
  );
}

/** Paper has no way to open what is folded. */
export function unfoldForPrint(): void {
  addEventListener("beforeprint", () => {
    const folded = [...document.querySelectorAll<HTMLDetailsElement>("details:not([open])")];
    for (const details of folded) details.open = true;
    addEventListener(
      "afterprint",
      () => {
        for (const details of folded) details.open = false;
      },
      { once: true },
    );
  });
}
