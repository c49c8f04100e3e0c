import { type PlotOptions, plot } from "@observablehq/plot";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { go } from "../kit/address.ts";
import { useWidth } from "./hooks.ts";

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

/** A chart that follows the width it is given. It is drawn again whenever `options` is another function. */
export function Figure({ heightPx, options }: { heightPx: number; options: (widthPx: number) => PlotOptions }): VNode {
  const ref = useRef<HTMLDivElement>(null);
  const widthPx = useWidth(ref);
  useLayoutEffect(() => {
    if (widthPx) ref.current?.replaceChildren(draw(options(widthPx)));
  }, [widthPx, options]);
  return <div class="chart" ref={ref} style={{ "--height": `${heightPx}px` }} />;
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

export function Legend({ keys }: { keys: (Key | false | undefined)[] }): VNode {
  return (
    <ul class="legend">
      {keys.map(
        (key) =>
          key && (
            <li key={key[2]}>
              <i class={key[0]} style={{ "--colour": key[1] }} />
              {key[2]}
            </li>
          ),
      )}
    </ul>
  );
}
