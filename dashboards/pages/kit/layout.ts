/** The pieces that pages are made of. */
import { messageOf } from "../../../model/errors.ts";
import { type Child, fill, h } from "./dom.ts";
import { t } from "./language.ts";
import type { View } from "./view.ts";

export function heading({ title, badge, subtitle, actions }: Omit<View, "body">): HTMLElement {
  return h(
    "div",
    "heading",
    h("div", {}, h("div", "title", h("h1", { tabindex: -1 }, title), badge), subtitle && h("p", "quiet", subtitle)),
    actions && h("div", "actions", actions),
  );
}

export function card(title: string | { title: string; note?: Child; actions?: Child }, ...body: Child[]): HTMLElement {
  const head = typeof title === "string" ? { title } : title;
  return h(
    "section",
    "card",
    h(
      "header",
      {},
      h("div", {}, h("h2", {}, head.title), head.note && h("p", "quiet", head.note)),
      head.actions && h("div", "actions", head.actions),
    ),
    body,
  );
}

export const link = (href: string, ...text: Child[]): HTMLElement => h("a", { href }, text);

export const linkButton = (href: string, text: string, primary = false): HTMLElement =>
  h("a", { href, class: primary ? "button primary" : "button" }, text);

export const download = (href: string, text: string): HTMLElement =>
  h("a", { href, class: "button download", download: true }, text);

export const button = (text: string, onclick: () => unknown, kind = ""): HTMLButtonElement =>
  h("button", { type: "button", class: kind, onclick }, text);

export function tile(label: string, value: Child, detail?: Child, href?: string): HTMLElement {
  const figure = href ? h("a", { href }, value, h("span", "unseen", ` ${label}`)) : value;
  return h("div", "tile", h("dt", {}, label), h("dd", "figure", figure), detail && h("dd", "quiet", detail));
}

export const tiles = (...all: Child[]): HTMLElement => h("dl", "tiles", all);

/** Labelled values. One with no value is left out. */
export function facts(pairs: [string, Child][]): HTMLElement {
  const given = pairs.filter(([, value]) => value || value === 0);
  return h(
    "dl",
    "facts",
    given.map(([label, value]) => [h("dt", {}, label), h("dd", {}, value)]),
  );
}

export function tabs(
  label: string,
  items: { href: string; text: Child; current: boolean }[],
  kind = "tabs",
): HTMLElement {
  const links = items.map(({ href, text, current }) => h("a", { href, "aria-current": current && "true" }, text));
  return h("nav", { class: kind, "aria-label": label }, links);
}

export function empty(title: string, help?: Child, action?: Child): HTMLElement {
  return h("div", "empty", h("p", "lead", title), help && h("p", "quiet", help), action);
}

export function notice(tone: "good" | "bad" | "warn" | "plain", ...text: Child[]): HTMLElement {
  return h("div", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : "status" }, h("div", {}, text));
}

export const failure = (error: unknown): HTMLElement => notice("bad", messageOf(error));

/** A refusal of what the user typed belongs under the form, and not in place of the whole page. */
export const orFailure = <T>(answer: Promise<T>): Promise<T | HTMLElement> => answer.catch(failure);

export const loading = (text = t("Loading…", "Cargando…")): HTMLElement =>
  h("p", { class: "loading", role: "status" }, text);

export const more = (summary: string, ...body: Child[]): HTMLElement =>
  h("details", {}, h("summary", {}, summary), body);

/** Text that the server has only in English, marked so that a screen reader says it well. */
export const english = (text: string): HTMLElement => h("span", { lang: "en" }, text);

export const simulatedBanner = (): HTMLElement =>
  h(
    "aside",
    { class: "simulated", "aria-label": t("Simulated data", "Datos simulados") },
    h("strong", {}, t("Simulated data. ", "Datos simulados. ")),
    t("No real train, driver or event is shown here.", "Aquí no aparece ningún tren, maquinista ni suceso real."),
  );

const latestWork = new WeakMap<Element, object>();

/** Shows in `place` that work is under way, and then its result or its failure, unless newer work has begun there. */
export async function showWork(place: HTMLElement, work: () => Promise<Child>, waiting?: string): Promise<void> {
  const turn = {};
  latestWork.set(place, turn);
  fill(place, loading(waiting));
  const result = await work().catch(failure);
  if (latestWork.get(place) === turn) fill(place, result);
}

/** A row of figures. One with no value is left out. */
export function strip(pairs: [string, Child][]): HTMLElement {
  const given = pairs.filter(([, value]) => value);
  return h(
    "dl",
    "strip",
    given.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
  );
}

/** Tabs between sister pages, by path. */
export function pageTabs(label: string, pages: Record<string, string>): HTMLElement {
  return tabs(
    label,
    Object.entries(pages).map(([href, text]) => ({ href, text, current: location.pathname.startsWith(href) })),
  );
}
