import type { Judgement } from "../../model/finding.ts";
import type { Run } from "../../model/run.ts";

/** One entry of `runs` in `check --json`. */
export interface RunResult extends Judgement {
  id: string;
  name: string | null;
  train: string | null;
  vehicle: string | null;
  driver: string | null;
  line: string;
  start: string;
  end: string;
  samples: number;
  /** The recordings it came from. */
  sources: string[];
}

export function resultOf(run: Run, line: string, judgement: Judgement): RunResult {
  const { id, name, train, vehicle, driver, sources, samples } = run;
  return {
    id,
    name,
    train,
    vehicle,
    driver,
    line,
    start: new Date(samples.time[0]).toISOString(),
    end: new Date(samples.time[samples.length - 1]).toISOString(),
    samples: samples.length,
    sources,
    ...judgement,
    quality: [...run.quality, ...judgement.quality],
  };
}
