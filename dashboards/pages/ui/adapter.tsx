/** Shows elements made with kit/dom.ts inside components. */
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Child, fill } from "../kit/dom.ts";

export function Dom({ of }: { of: Child }): VNode {
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [holder, old] = [ref.current as HTMLElement, document.activeElement as Element];
    const name = (element: Element) => element.getAttribute("name") ?? element.textContent;
    const inside = holder.contains(old);
    fill(holder, of);
    if (inside)
      [...holder.querySelectorAll<HTMLElement>(old.tagName)]
        .find((one) => name(one) === name(old))
        ?.focus({ preventScroll: true });
  }, [of]);
  return <div class="adapted" ref={ref} />;
}

const holdsDom = (part: unknown): boolean => (Array.isArray(part) ? part.some(holdsDom) : part instanceof Node);

export const adapted = (part: ComponentChildren): ComponentChildren =>
  holdsDom(part) ? <Dom of={part as Child} /> : part;
