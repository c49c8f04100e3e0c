import type { ComponentChildren, VNode } from "preact";
import type { Language } from "../../../model/phrase.ts";
import { language, t } from "../kit/language.ts";
import { useWindowEvent } from "./hooks.ts";
import { Button } from "./layout.tsx";

const OWN_NAMES = new Map<Language, string>([
  ["en", "English"],
  ["es", "Español"],
]);

/** Paper has no way to open what is folded. */
function unfoldForPrint(): void {
  const folded = [...document.querySelectorAll<HTMLDetailsElement>("details:not([open])")];
  for (const details of folded) details.open = true;
  const foldAgain = () => {
    for (const details of folded) details.open = false;
  };
  addEventListener("afterprint", foldAgain, { once: true });
}

interface MastheadProps {
  onLanguage: (language: Language) => void;
  menu?: ComponentChildren;
  /** They stand before the buttons for printing and for the language. */
  children?: ComponentChildren;
}

export function Masthead({ onLanguage, menu, children }: MastheadProps): VNode {
  const other = language() === "en" ? "es" : "en";
  useWindowEvent("beforeprint", unfoldForPrint);
  return (
    <header class="masthead">
      <Button class="skip" onClick={() => document.querySelector("h1")?.focus()}>
        {t("Skip to the content", "Ir al contenido")}
      </Button>
      <span class="brand">Baliza</span>
      {menu}
      <div class="actions">
        {children}
        <Button onClick={() => print()}>{t("Print", "Imprimir")}</Button>
        <button type="button" lang={other} onClick={() => onLanguage(other)}>
          {OWN_NAMES.get(other)}
        </button>
      </div>
    </header>
  );
}

export function SimulatedBanner(): VNode {
  return (
    <aside class="simulated" aria-label={t("Simulated data", "Datos simulados")}>
      <strong>{t("Simulated data.", "Datos simulados.")}</strong>{" "}
      {t("No real train, driver or event is shown here.", "Aquí no aparece ningún tren, maquinista ni suceso real.")}
    </aside>
  );
}
