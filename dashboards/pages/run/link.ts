/** What the chart, the graph, the map and the tables of one page tell each other, without drawing the page again. */
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Range } from "../../../analytics/charts/axis.ts";
import type { Finding } from "../../../model/finding.ts";

export class Shared<T> {
  value: T | undefined;
  private readonly listeners = new Set<(value: T | undefined) => void>();

  set = (value?: T): void => {
    if (value === this.value) return;
    this.value = value;
    for (const listener of this.listeners) listener(value);
  };

  listen(listener: (value: T | undefined) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useShared<T>(shared: Shared<T>): T | undefined {
  const [value, setValue] = useState(shared.value);
  useLayoutEffect(() => {
    setValue(shared.value);
    return shared.listen(setValue);
  }, [shared]);
  return value;
}

/** Its instants are milliseconds by the recorder's clock. */
export class ChartLink {
  readonly cursor = new Shared<number>();
  /** The instant that was clicked last. */
  readonly pinned = new Shared<number>();
  /** The times in view, while the chart is zoomed. */
  readonly times = new Shared<Range>();
  /** What the chart is asked to show. With `reveal`, it also scrolls into sight. */
  readonly wanted = new Shared<{ finding?: Finding; ms?: number; times?: Range; reveal?: boolean }>();
}

export const useChartLink = (): ChartLink => useMemo(() => new ChartLink(), []);
