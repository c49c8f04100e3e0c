import { type PlotOptions, plot } from "@observablehq/plot";
import type { Axis, Range } from "../../../analytics/charts/axis.ts";
import { go } from "./address.ts";
import { fill, h, onWidth } from "./dom.ts";

/** A chart as one labelled image. Whatever it links to is also in a table, which is the way in by keyboard. */
export function draw(options: PlotOptions): Element {
  const svg = plot({ ...options, className: "plot" });
  svg.querySelector("style")?.remove();
  svg.setAttribute("role", "img");
  for (const part of svg.querySelectorAll("[aria-label]")) part.removeAttribute("aria-label");
  for (const anchor of svg.querySelectorAll("a")) {
    const href = anchor.getAttribute("xlink:href") ?? anchor.getAttribute("href") ?? "";
    const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
    group.classList.add("leads");
    group.addEventListener("click", () => go(href));
    group.append(...anchor.childNodes);
    anchor.replaceWith(group);
  }
  return svg;
}

/** A chart that follows the width it is given. */
export function figure(heightPx: number, optionsAt: (widthPx: number) => PlotOptions): HTMLElement {
  const element = h("div", { class: "chart", "--height": `${heightPx}px` });
  onWidth(element, (width) => fill(element, draw(optionsAt(width))));
  return element;
}

const DRAG_PX = 6;

export const offsetPx = (element: Element, event: MouseEvent): number =>
  event.clientX - element.getBoundingClientRect().left;

/** Dragging across `surface` chooses a range of the axis, and a click chooses a point. */
export function onDrag(
  surface: HTMLElement,
  axis: () => Axis,
  chosen: { range(range: Range): void; point?(px: number): void },
): void {
  const brush = h("div", { class: "brush", hidden: true });
  let startPx: number | undefined;
  const inside = (event: MouseEvent) =>
    Math.min(Math.max(offsetPx(surface, event), axis().rangePx[0]), axis().rangePx[1]);
  const end = () => {
    startPx = undefined;
    brush.hidden = true;
  };
  surface.append(brush);
  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    startPx = inside(event);
    surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener("pointermove", (event) => {
    if (startPx === undefined) return;
    const widthPx = Math.abs(inside(event) - startPx);
    brush.hidden = widthPx < DRAG_PX;
    Object.assign(brush.style, { left: `${Math.min(startPx, inside(event))}px`, width: `${widthPx}px` });
  });
  surface.addEventListener("pointerup", (event) => {
    const [fromPx, toPx] = [startPx, inside(event)];
    end();
    if (fromPx === undefined) return;
    if (Math.abs(toPx - fromPx) < DRAG_PX) chosen.point?.(toPx);
    else chosen.range([axis().at(fromPx), axis().at(toPx)]);
  });
  surface.addEventListener("pointercancel", end);
}

/** A range as the address keeps it: "12.3,15.8". */
export function rangeIn(text?: string): Range | undefined {
  const [a, b] = (text ?? "").split(",").map(Number.parseFloat);
  return Number.isFinite(b - a) && a !== b ? [Math.min(a, b), Math.max(a, b)] : undefined;
}

export type Swatch =
  | "line"
  | "thick"
  | "dashed"
  | "dotted"
  | "area"
  | "hatch"
  | "back-hatch"
  | "triangle"
  | "diamond"
  | "square"
  | "ring"
  | "cross";
export type Key = [swatch: Swatch, colour: string, text: string];

export function legend(keys: (Key | false | undefined)[]): HTMLElement {
  const items = keys.map((key) => key && h("li", {}, h("i", { class: key[0], "--colour": key[1] }), key[2]));
  return h("ul", "legend", items);
}
