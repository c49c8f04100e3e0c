import * as Plot from "@observablehq/plot";
import { extent } from "./axis.ts";
import { type ChartFinding, findingsInView, thinnedOn } from "./finding-marks.ts";
import { RunFrame, type RunView } from "./run-frame.ts";
import { baseOptions, COLOUR, FONT_PX } from "./theme.ts";
import type { RunTrace } from "./trace.ts";
import { CHART_WORDS } from "./words.ts";

/** The whole run in a thin strip, with its findings and a box around the part in view. */
export function overviewChart(trace: RunTrace, findings: ChartFinding[], view: RunView): Plot.PlotOptions {
  const frame = new RunFrame(trace, { axis: view.axis, width: view.width });
  const { axis } = frame;
  const speeds = frame.series(trace.points.speed);
  const name = CHART_WORDS.overview[view.language];
  const violations = thinnedOn(
    axis,
    findingsInView(frame, findings).filter(({ kind }) => kind === "violation"),
    ({ colour }) => colour,
  );
  const box = axis.clip([{}], () => view.domain ?? axis.domain);
  return {
    ...baseOptions(view.width, 34, name),
    ...axis.options(view.width),
    marginTop: 6,
    marginBottom: 2,
    y: { domain: [0, extent([1, ...speeds.map(({ y }) => y)])[1] * 1.15], axis: null },
    color: { type: "identity" },
    marks: [
      Plot.text([name], { frameAnchor: "left", dx: -axis.rangePx[0], fill: COLOUR.ink, fontSize: FONT_PX }),
      Plot.areaY(speeds, { x: "x", y: "y", z: "piece", fill: "#d5dce5" }),
      Plot.dot(violations, { x: "x", symbol: "triangle", r: 3, fill: "colour" }),
      Plot.rect(box, { x1: "x1", x2: "x2", stroke: COLOUR.accent, fill: COLOUR.accent, fillOpacity: 0.08, rx: 2 }),
    ],
  };
}
