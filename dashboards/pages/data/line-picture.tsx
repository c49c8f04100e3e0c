import type { VNode } from "preact";
import { useCallback } from "preact/hooks";
import { lineChart } from "../../../analytics/charts/line-chart.ts";
import type { Ltv } from "../../../model/ltv.ts";
import type { LineDrawing } from "../../api.ts";
import { language } from "../kit/language.ts";
import { Figure } from "../ui/figure.tsx";

const HEIGHT_PX = 240;

export function LinePicture({ line, ltvs }: { line: LineDrawing; ltvs?: Ltv[] }): VNode {
  const options = useCallback(
    (width: number) => {
      const direction = line.speeds.some((span) => span.direction !== "decreasing") ? "increasing" : "decreasing";
      const own = ltvs?.filter((ltv) => ltv.line === line.id).map((ltv) => ({ ...ltv, id: ltv.code ?? ltv.id })) ?? [];
      return lineChart(line, own, [], { language: language(), width, height: HEIGHT_PX, direction });
    },
    [line, ltvs, language()],
  );
  return <div class="line-picture">{line.speeds.length > 0 && <Figure heightPx={HEIGHT_PX} options={options} />}</div>;
}
