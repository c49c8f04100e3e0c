import type { VNode } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import { lineChart } from "../../../analytics/charts/line-chart.ts";
import type { Ltv } from "../../../model/ltv.ts";
import type { LineDrawing } from "../../api.ts";
import { language } from "../kit/language.ts";
import { NetworkMap } from "../map/map.tsx";
import { Figure } from "../ui/figure.tsx";

const HEIGHT_PX = 240;

/** A line's limits, and beside them its map if it has geometry. */
export function LinePicture({ line, ltvs }: { line: LineDrawing; ltvs?: Ltv[] }): VNode {
  const lines = useMemo(() => [line], [line]);
  const own = useMemo(
    () => (ltvs ?? []).filter((ltv) => ltv.line === line.id).map((ltv) => ({ ...ltv, id: ltv.code ?? ltv.id })),
    [line, ltvs],
  );
  const options = useCallback(
    (width: number) => {
      const direction = line.speeds.some((span) => span.direction !== "decreasing") ? "increasing" : "decreasing";
      return lineChart(line, own, [], { language: language(), width, height: HEIGHT_PX, direction });
    },
    [line, own, language()],
  );
  return (
    <div class="line-picture">
      {line.speeds.length > 0 && <Figure heightPx={HEIGHT_PX} options={options} />}
      <NetworkMap lines={lines} ltvs={own} heightPx={HEIGHT_PX} />
    </div>
  );
}
