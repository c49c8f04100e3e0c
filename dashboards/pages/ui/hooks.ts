import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";

export interface Answer<T> {
  /** The latest that came. It stays while a newer one is awaited. */
  value?: T;
  error?: unknown;
  waiting: boolean;
}

/** Asks again whenever `inputs` change, and drops the answer to an older question. */
export function useAnswer<T>(ask: (signal: AbortSignal) => Promise<T>, inputs: unknown[]): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T>>({ waiting: true });
  useLayoutEffect(() => {
    const asking = new AbortController();
    setAnswer(({ value }) => ({ value, waiting: true }));
    ask(asking.signal).then(
      (value) => asking.signal.aborted || setAnswer({ value, waiting: false }),
      (error) => asking.signal.aborted || setAnswer({ error, waiting: false }),
    );
    return () => asking.abort();
  }, inputs);
  return answer;
}

/** The element's width in pixels, which is 0 until it has one. */
export function useWidth(element: RefObject<Element | null>): number {
  const [widthPx, setWidthPx] = useState(0);
  useLayoutEffect(() => {
    let frame = 0;
    const observer = new ResizeObserver(([{ target }]) => {
      cancelAnimationFrame(frame);
      // Drawing changes the height, which the observer must not see in the same frame.
      frame = requestAnimationFrame(() => setWidthPx((last) => Math.floor(target.clientWidth) || last));
    });
    if (element.current) observer.observe(element.current);
    return () => {
      cancelAnimationFrame(frame);
      observer.disconnect();
    };
  }, [element]);
  return widthPx;
}

/** Listens to the whole window for as long as the component is shown. */
export function useWindowEvent<E extends keyof WindowEventMap>(
  name: E,
  listener: (event: WindowEventMap[E]) => void,
): void {
  useLayoutEffect(() => {
    addEventListener(name, listener);
    return () => removeEventListener(name, listener);
  }, [name, listener]);
}

/** Counts up every `everyMs` while `running`, as an input that makes `useAnswer` ask again. */
export function useTicks(everyMs: number, running = true): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    if (!running) return;
    const timer = setTimeout(() => setTicks(ticks + 1), everyMs);
    return () => clearTimeout(timer);
  }, [everyMs, running, ticks]);
  return ticks;
}
