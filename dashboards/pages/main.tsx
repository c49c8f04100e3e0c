/** Follows the address. A link inside the site changes it without loading the document again. */
import { render } from "preact";
import type { Language } from "../../model/phrase.ts";
import { currentQuery, go, refresh, remember } from "./kit/address.ts";
import { setLanguage } from "./kit/language.ts";
import { Shell } from "./shell.tsx";
import { visit } from "./visit.tsx";

const LANGUAGE_KEY = "baliza-language";

let leaving = new AbortController();

function chooseLanguage(language: Language): void {
  localStorage.setItem(LANGUAGE_KEY, language);
  setLanguage(language);
  remember({ lang: null });
  refresh();
}

async function show(): Promise<void> {
  leaving.abort();
  leaving = new AbortController();
  const { lang } = currentQuery();
  if (lang) setLanguage(lang);
  document.body.classList.add("busy");
  const shown = await visit(leaving.signal);
  if (!shown) return;
  document.getElementById("starting")?.remove();
  render(<Shell shown={shown} onLanguage={chooseLanguage} />, document.getElementById("page") as HTMLElement);
  document.body.classList.remove("busy");
}

addEventListener("click", (event) => {
  const anchor = (event.target as Element).closest("a");
  const plain = !event.ctrlKey && !event.metaKey && !event.shiftKey && !event.altKey && !event.defaultPrevented;
  if (!anchor || !plain || anchor.hasAttribute("download") || anchor.target || anchor.origin !== location.origin)
    return;
  event.preventDefault();
  go(anchor.pathname + anchor.search);
});
addEventListener("popstate", show);
setLanguage(localStorage.getItem(LANGUAGE_KEY) ?? navigator.language);
show();
