/** The frame around every page: the session, the menu, and following the address. */
import type { Language } from "../../model/phrase.ts";
import type { Meta, Session } from "../api.ts";
import { currentQuery, go, refresh, remember } from "./kit/address.ts";
import { call, clientEvents, Refusal } from "./kit/client.ts";
import { type Child, fill, h } from "./kit/dom.ts";
import { setLanguage, t } from "./kit/language.ts";
import { button, empty, failure, heading, linkButton, simulatedBanner, tabs } from "./kit/layout.ts";
import { masthead, unfoldForPrint } from "./kit/masthead.ts";
import { nameOf } from "./kit/names.ts";
import type { View } from "./kit/view.ts";
import { loginView } from "./login.ts";
import { routeOf, sections } from "./routes.ts";

const LANGUAGE_KEY = "baliza-language";
const META_LASTS_MS = 30_000;

let session: Session | undefined;
let meta: Meta | undefined;
let metaAtMs = 0;
let visit = new AbortController();
let shownPath: string | undefined;

function startOver(): void {
  session = meta = undefined;
  refresh();
}

function chooseLanguage(language: Language): void {
  localStorage.setItem(LANGUAGE_KEY, language);
  setLanguage(language);
  remember({ lang: null });
  refresh();
}

function notFound(): View {
  const help = t(
    "The address may be mistyped, or what it named may have been replaced.",
    "La dirección puede estar mal escrita, o lo que nombraba puede haberse sustituido.",
  );
  const back = linkButton("/", t("Go to the fleet", "Ir a la flota"));
  return {
    title: t("Not found", "No encontrado"),
    body: h("div", "card", empty(t("There is nothing at this address", "No hay nada en esta dirección"), help, back)),
  };
}

function failed(error: unknown): View {
  if (error instanceof Refusal && error.status === 404) return notFound();
  if (!(error instanceof Refusal)) console.error(error);
  const ways = [
    button(t("Try again", "Reintentar"), refresh),
    location.search && linkButton(location.pathname, t("Clear the filters", "Limpiar los filtros")),
  ];
  return {
    title: t("This page could not be shown", "No se ha podido mostrar esta página"),
    body: [failure(error), h("div", "actions", ways)],
  };
}

async function load(signal: AbortSignal): Promise<View> {
  session ??= await call("GET /api/session", { signal });
  const { user } = session;
  if (!user) return loginView(startOver);
  if (!meta || Date.now() - metaAtMs > META_LASTS_MS) {
    meta = await call("GET /api/meta", { signal });
    metaAtMs = Date.now();
  }
  const { pattern, id } = routeOf(location.pathname);
  const page = sections().find(({ pages }) => pages[pattern])?.pages[pattern];
  return page ? page({ id: decodeURIComponent(id), query: currentQuery(), meta, user, signal }) : notFound();
}

function top(): Child {
  if (session && !session.user) return masthead(chooseLanguage);
  const { pattern } = routeOf(location.pathname);
  const menu = sections().map(({ name, pages }) => ({
    href: Object.keys(pages)[0],
    text: name,
    current: pattern in pages,
  }));
  // Loading anew leaves nothing of this user's, such as a draft, for the next.
  const logOut = () => call("DELETE /api/session").finally(() => location.reload());
  const user = session?.accounts && session.user;
  const account = user && [h("span", {}, `${user.name} (${nameOf(user.role)})`), button(t("Log out", "Salir"), logOut)];
  return [
    masthead(chooseLanguage, tabs(t("Sections", "Secciones"), menu, "menu"), account),
    meta?.simulated && simulatedBanner(),
  ];
}

/** Finds again, in a page drawn anew, the control that had the focus. */
function twinOf(old: Element | null): HTMLElement | undefined {
  const name = (element: Element) => element.getAttribute("name") ?? element.textContent;
  if (!old?.matches("a, button, input, select, textarea")) return undefined;
  return [...document.querySelectorAll<HTMLElement>(old.tagName)].find((one) => name(one) === name(old));
}

async function show(): Promise<void> {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const { lang } = currentQuery();
  if (lang) setLanguage(lang);
  document.body.classList.add("busy");
  const view = await load(signal).catch((error) => (signal.aborted ? undefined : failed(error)));
  if (!view || signal.aborted) return;

  const [focused, scroll, samePage] = [document.activeElement, scrollY, shownPath === location.pathname];
  document.title = `${view.title} · Baliza`;
  fill(document.body, top(), h("main", {}, heading(view), view.body));
  document.body.classList.remove("busy");
  scrollTo(0, samePage ? scroll : 0);
  if (shownPath) ((samePage && twinOf(focused)) || document.querySelector("h1"))?.focus({ preventScroll: true });
  shownPath = location.pathname;
}

addEventListener("click", (event) => {
  const anchor = (event.target as Element).closest("a");
  const plain = !event.ctrlKey && !event.metaKey && !event.shiftKey && !event.altKey;
  if (!anchor || !plain || anchor.hasAttribute("download") || anchor.origin !== location.origin) return;
  event.preventDefault();
  go(anchor.pathname + anchor.search);
});
addEventListener("popstate", show);
clientEvents.addEventListener("ended", startOver);
clientEvents.addEventListener("written", () => {
  metaAtMs = 0;
});
unfoldForPrint();
setLanguage(localStorage.getItem(LANGUAGE_KEY) ?? navigator.language);
show();
