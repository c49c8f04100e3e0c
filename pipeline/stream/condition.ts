import type { Log } from "../../model/log.ts";
import type { Sentence } from "../../model/phrase.ts";

export interface Health {
  ok: boolean;
  /** What is wrong, when it is not. */
  problem?: string;
  problem_es?: string;
  /** How many losses the store has on record. Only its owner knows. */
  losses?: number;
  /** What does not stop the stream, and should be mended. */
  warnings?: Sentence[];
}

/** How the stream is, across its restarts. */
export class Condition {
  /** Why it is not running. */
  stopped?: Sentence;
  /** Why its commits fail. */
  uncommitted?: Sentence;
  losses?: number;
  private readonly warnings = new Map<string, Sentence[]>();

  constructor(private readonly log: Log) {}

  /** Replaces the warnings about one matter, and logs those that are new. */
  warn(matter: string, warnings: Sentence[]): void {
    const known = this.warnings.get(matter)?.map(({ en }) => en) ?? [];
    for (const { en } of warnings) if (!known.includes(en)) this.log.warn("stream-warning", { message: en });
    this.warnings.set(matter, warnings);
  }

  health(unreachable?: Sentence): Health {
    const problem = unreachable ?? this.stopped ?? this.uncommitted;
    const warnings = [...this.warnings.values()].flat();
    return {
      ok: !problem,
      ...(problem && { problem: problem.en, problem_es: problem.es }),
      ...(this.losses && { losses: this.losses }),
      ...(warnings.length > 0 && { warnings }),
    };
  }
}
