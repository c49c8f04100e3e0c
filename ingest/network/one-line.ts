/** Steps that know nothing of junctions and breaks are shown a run as if it had kept to one line. */

import { isEven } from "../../model/network/junctions.ts";
import { layPath, type Path } from "../../model/network/path.ts";
import type { LineOf } from "../../model/network/stints.ts";
import type { Samples } from "../../model/samples.ts";
import { firstText } from "../draft/columns.ts";
import type { Draft } from "../draft/draft.ts";

export function changesLine({ line }: Samples): boolean {
  if (!line || line.values.length <= 2) return false;
  const first = line.codes.find((code) => code !== 0);
  for (let row = 0; row < line.codes.length; row++) if (line.codes[row] !== first && line.codes[row] !== 0) return true;
  return false;
}

/** Undefined where the kilometre points need no laying out. */
export function pathOf(samples: Samples, lineOf: LineOf): Path | undefined {
  if (!samples.pk) return undefined;
  const line = lineOf(firstText(samples.line));
  return changesLine(samples) || (line && !isEven(line)) ? layPath(samples, samples.pk, lineOf, false) : undefined;
}

/** While `step` works, the draft's `pk` is the distance along its path, and it names no line. */
export function asOneLine(draft: Draft, lineOf: LineOf, step: (draft: Draft) => void): void {
  const { pk, line } = draft.samples;
  const path = pathOf(draft.samples, lineOf);
  if (path) Object.assign(draft.samples, { pk: path.km, line: undefined });
  step(draft);
  if (!path) return;
  draft.samples.pk = pk;
  if (line) draft.samples.line = line;
  else delete draft.samples.line;
}
