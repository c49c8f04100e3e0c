/** Builds elements. Text always becomes a text node, so nothing a user wrote is ever parsed as markup. */

export type Child = Node | string | number | false | null | undefined | Child[];

type Listeners = { [E in keyof HTMLElementEventMap as `on${E}`]?: (event: HTMLElementEventMap[E]) => unknown };
export type Attributes = Listeners & Record<string, unknown>;

function nodesOf(children: Child[]): (Node | string)[] {
  return children.flatMap((child) => {
    if (Array.isArray(child)) return nodesOf(child);
    if (child === false || child === null || child === undefined) return [];
    return typeof child === "number" ? String(child) : child;
  });
}

/** A string in place of the attributes is the class. A false or missing attribute is left out. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof attributes === "string" ? { class: attributes } : attributes)) {
    if (value === false || value === null || value === undefined) continue;
    if (typeof value === "function") element.addEventListener(name.slice(2), value as EventListener);
    else if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodesOf(children));
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...nodesOf(children));
}

/** The parts that are there, with a separator between them. */
export function joined(parts: Child[], separator = " · "): Child[] {
  return parts.filter((part) => part || part === 0).flatMap((part, i) => (i > 0 ? [separator, part] : [part]));
}

/** Calls back once the element has a width, and whenever that changes. */
export function onWidth(element: Element, callback: (widthPx: number) => void): void {
  let last = 0;
  new ResizeObserver(() => {
    const width = Math.floor(element.clientWidth);
    if (width === 0 || width === last) return;
    last = width;
    // Drawing changes the height, which the observer must not see in the same frame.
    requestAnimationFrame(() => callback(width));
  }).observe(element);
}

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
