import { extent, type Range } from "./axis.ts";
import { type ChartFinding, isSetAside } from "./finding-marks.ts";
import type { MapLayers } from "./map.ts";
import { valueAtTime } from "./run-frame.ts";
import type { RunTrace } from "./trace.ts";
import { placeOn, spansOn } from "./way.ts";

/** More would only cover each other. */
const MOST_MARKS = 300;

/** What a run's map shows: its way between two times, its LTVs, and its findings with their numbers. */
export function runLayers(trace: RunTrace, findings: ChartFinding[], times?: Range): MapLayers {
  const { time, pk } = trace.points;
  const [fromMs, toMs] = times ?? extent(time);
  const kmAt = (ms: number) => valueAtTime(time, pk, ms);
  const [low, high] = extent([kmAt(fromMs), kmAt(toMs), ...pk.filter((_, i) => time[i] >= fromMs && time[i] <= toMs)]);
  const marks = findings.flatMap((finding, i) => {
    const km = isSetAside(finding) ? null : kmAt(Date.parse(finding.start));
    if (km === null || km < low || km > high) return [];
    const { line, pk } = placeOn(trace, km);
    return { line, pk_from: pk, pk_to: pk, kind: finding.kind, label: String(i + 1) };
  });
  const stride = Math.ceil(marks.length / MOST_MARKS);
  return {
    path: low <= high ? spansOn(trace, low, high) : [],
    ltvs: trace.ltvs.flatMap(({ pk_from, pk_to }) => spansOn(trace, pk_from, pk_to)),
    marks: marks.filter((_, i) => i % stride === 0),
  };
}
