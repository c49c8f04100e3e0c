/**
 * M4: of each bucket, the first, last, lowest and highest sample of every series, so no peak is lost.
 * A bucket also ends at every cut, so the greatest excess under each limit is kept too.
 */
export function keptSamples(
  series: Float64Array[],
  from: number,
  to: number,
  buckets: number,
  cuts: number[],
): number[] {
  const size = Math.ceil((to - from) / buckets);
  if (size <= 4) return Array.from({ length: to - from }, (_, i) => from + i);
  const edges = new Set([to, ...cuts.filter((cut) => cut > from && cut < to)]);
  for (let edge = from + size; edge < to; edge += size) edges.add(edge);
  const kept = new Set<number>();
  let first = from;
  for (const edge of [...edges].sort((a, b) => a - b)) {
    kept.add(first).add(edge - 1);
    for (const values of series) {
      let [lowest, highest] = [-1, -1];
      for (let i = first; i < edge; i++) {
        if (Number.isNaN(values[i])) continue;
        if (lowest < 0 || values[i] < values[lowest]) lowest = i;
        if (highest < 0 || values[i] > values[highest]) highest = i;
      }
      if (lowest >= 0) kept.add(lowest).add(highest);
    }
    first = edge;
  }
  return [...kept].sort((a, b) => a - b);
}
