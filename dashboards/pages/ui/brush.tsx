import type { TargetedPointerEvent, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Axis, Range } from "../../../analytics/charts/axis.ts";

const DRAG_PX = 6;

export const offsetPx = (element: Element, event: MouseEvent): number =>
  event.clientX - element.getBoundingClientRect().left;

type Pointer = TargetedPointerEvent<HTMLElement>;

interface Brush {
  /** To spread on the element that is dragged across. */
  surface: Record<"onPointerDown" | "onPointerMove" | "onPointerUp" | "onPointerCancel", (event: Pointer) => void>;
  /** To show inside it. */
  brush: VNode | undefined;
}

/** Dragging across a surface chooses a range of the axis, and a click chooses a point. */
export function useBrush(axis: () => Axis, chosen: { range(range: Range): void; point?(px: number): void }): Brush {
  const [drag, setDrag] = useState<Range>();
  const inside = (event: Pointer) => {
    const [leftPx, rightPx] = axis().rangePx;
    return Math.min(Math.max(offsetPx(event.currentTarget, event), leftPx), rightPx);
  };
  const widthPx = drag ? Math.abs(drag[1] - drag[0]) : 0;
  return {
    brush:
      drag && widthPx >= DRAG_PX ? (
        <div class="brush" style={{ left: `${Math.min(...drag)}px`, width: `${widthPx}px` }} />
      ) : undefined,
    surface: {
      onPointerDown(event) {
        if (event.button !== 0) return;
        setDrag([inside(event), inside(event)]);
        event.currentTarget.setPointerCapture(event.pointerId);
      },
      onPointerMove: (event) => drag && setDrag([drag[0], inside(event)]),
      onPointerUp(event) {
        if (!drag) return;
        setDrag(undefined);
        if (Math.abs(inside(event) - drag[0]) < DRAG_PX) chosen.point?.(inside(event));
        else chosen.range([axis().at(drag[0]), axis().at(inside(event))]);
      },
      onPointerCancel: () => setDrag(undefined),
    },
  };
}

/** A range as the address keeps it: "12.3,15.8". */
export function rangeIn(text?: string): Range | undefined {
  const [a, b] = (text ?? "").split(",").map(Number.parseFloat);
  return Number.isFinite(b - a) && a !== b ? [Math.min(a, b), Math.max(a, b)] : undefined;
}
