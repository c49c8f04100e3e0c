import type { Context } from "./command.ts";

export interface Progress {
  show(text: string): void;
  /** Makes way for a lasting line. */
  clear(): void;
}

const LOG_EVERY_MS = 2000;

/** One line that rewrites itself on a terminal, and a line now and then in a log. */
export function startProgress({ err, interactive }: Context): Progress {
  let lastMs = Number.NEGATIVE_INFINITY;
  return {
    show(text) {
      if (interactive) {
        err.write(`\r\x1b[K${text}`);
      } else if (performance.now() - lastMs >= LOG_EVERY_MS) {
        lastMs = performance.now();
        err.write(`${text}\n`);
      }
    },
    clear() {
      if (interactive) err.write("\r\x1b[K");
    },
  };
}
