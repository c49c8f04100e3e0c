/** Limits on guessing passwords. */
import { MINUTE_MS } from "../../model/time-zone.ts";

const WINDOW_MS = 15 * MINUTE_MS;
/** The limit for a name is the highest, so that one address cannot lock a colleague out. */
const MOST = { pair: 5, address: 30, name: 100 };

export interface Attempts {
  /** Counts an attempt, before it is checked so that parallel ones count too. Gives the seconds to wait, or 0. */
  begin(name: string, address: string): number;
  /** Takes back the attempt that succeeded. */
  succeeded(name: string, address: string): void;
}

export function createAttempts(now: () => number = Date.now): Attempts {
  const counts = new Map<string, { count: number; endsMs: number }>();
  const keysOf = (name: string, address: string): [key: string, most: number][] => [
    [`pair ${address} ${name.toLowerCase()}`, MOST.pair],
    [`address ${address}`, MOST.address],
    [`name ${name.toLowerCase()}`, MOST.name],
  ];
  return {
    begin(name, address) {
      const nowMs = now();
      // The map is in order of expiry.
      for (const [key, { endsMs }] of counts) {
        if (endsMs > nowMs) break;
        counts.delete(key);
      }
      const limits = keysOf(name, address).map(([key, most]) => ({
        ...{ key, most },
        ...(counts.get(key) ?? { count: 0, endsMs: nowMs + WINDOW_MS }),
      }));
      const reached = limits.filter(({ count, most }) => count >= most);
      if (reached.length > 0) return Math.ceil(Math.max(...reached.map(({ endsMs }) => endsMs - nowMs)) / 1000);
      for (const { key, count, endsMs } of limits) counts.set(key, { count: count + 1, endsMs });
      return 0;
    },
    succeeded(name, address) {
      const [[pair], ...wider] = keysOf(name, address);
      counts.delete(pair);
      for (const [key] of wider) {
        const entry = counts.get(key);
        if (entry) entry.count--;
      }
    },
  };
}
