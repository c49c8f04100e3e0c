import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { availableLanes, laneName } from "../../../analytics/charts/lane-choice.ts";
import type { RunTrace } from "../../../analytics/charts/trace.ts";
import { say, t } from "../kit/language.ts";
import { Checkbox } from "../ui/fields.tsx";
import type { ChartState } from "./chart-state.ts";

interface ToolbarProps {
  trace: RunTrace;
  state: ChartState;
  change: (act: () => void) => void;
  children?: ComponentChildren;
}

export function Toolbar({ trace, state, change, children }: ToolbarProps): VNode {
  const { viewport } = state;
  const lanes = useMemo(() => availableLanes(trace), [trace]);
  const control = (text: string, act: () => void, more: object = {}) => (
    <button type="button" class="small" onClick={() => change(act)} {...more}>
      {text}
    </button>
  );
  const sign = (text: string, label: string, act: () => void) =>
    control(text, act, { "aria-label": label, title: label });
  const axis = (text: string, kind: "pk" | "time") =>
    control(text, () => viewport.switchTo(kind), {
      "aria-pressed": viewport.axis === kind,
      disabled: kind === "pk" && !viewport.located,
    });
  function toggleMeasuring(): void {
    state.measured = state.measured ? undefined : [];
  }
  return (
    <div class="toolbar">
      <fieldset class="segments" aria-label={t("Axis", "Eje")}>
        {axis(t("Kilometre", "Kilómetro"), "pk")}
        {axis(t("Time", "Tiempo"), "time")}
      </fieldset>
      <fieldset class="segments" aria-label="Zoom">
        {sign("←", t("Move left", "Mover a la izquierda"), () => viewport.pan(-0.5))}
        {sign("−", t("Zoom out", "Reducir"), () => viewport.zoom(2))}
        {sign("+", t("Zoom in", "Ampliar"), () => viewport.zoom(0.5))}
        {sign("→", t("Move right", "Mover a la derecha"), () => viewport.pan(0.5))}
        {control(t("All", "Todo"), () => viewport.show(viewport.whole))}
      </fieldset>
      {control(t("Measure", "Medir"), toggleMeasuring, { "aria-pressed": !!state.measured })}
      {lanes.length > 0 && (
        <details class="lane-picker">
          <summary>{t("Lanes", "Canales")}</summary>
          <div>
            {lanes.map((lane) => (
              <Checkbox
                key={lane}
                label={say(laneName(lane))}
                checked={state.lanes.includes(lane)}
                onValue={(shown) => change(() => state.showLane(lane, shown))}
              />
            ))}
          </div>
        </details>
      )}
      {children}
    </div>
  );
}
