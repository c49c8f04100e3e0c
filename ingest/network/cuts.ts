/** Where a placed run has to become several. */
import { canonicalJson } from "../../model/digest.ts";
import { forksOf } from "../../model/network/forks.ts";
import { layPath } from "../../model/network/path.ts";
import type { LineOf } from "../../model/network/stints.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type Samples, sliceSamples } from "../../model/samples.ts";
import { changesLine } from "./one-line.ts";

/** A new run starts at `row`. */
export interface Cut {
  row: number;
  /** Told to the runs on both sides. */
  why?: Sentence;
}

const FORK = phrase(
  "The train turned back and then took another branch. The run is split at that turn.",
  "El tren invirtió la marcha y tomó después otro ramal. La circulación se divide en esa inversión.",
);

/** One judgement is under one rulebook. */
function rulebookCuts({ line }: Samples, lineOf: LineOf): Cut[] {
  const cuts: Cut[] = [];
  const rulesOf = (id: string) => canonicalJson([lineOf(id)?.rulebook, lineOf(id)?.rulebooks]);
  for (let row = 0, code = 0; line && row < line.codes.length; row++) {
    if (line.codes[row] === code || line.codes[row] === 0) continue;
    const [from, to] = [line.values[code], line.values[line.codes[row]]];
    code = line.codes[row];
    if (!from || rulesOf(from) === rulesOf(to)) continue;
    const why = phrase(
      "Lines {from} and {to} are not known to share a rulebook, so the run is split where they meet.",
      "No consta que las líneas {from} y {to} tengan el mismo reglamento, así que la circulación se divide donde se unen.",
      { from, to },
    );
    cuts.push({ row, why });
  }
  return cuts;
}

/** Adds to the cuts that are `given` those that judging needs, all in order. */
export function cutsOf(samples: Samples, lineOf: LineOf, given: Cut[]): Cut[] {
  const inOrder = (cuts: Cut[]) => cuts.sort((a, b) => a.row - b.row).filter(({ row }, k) => row !== cuts[k - 1]?.row);
  if (!changesLine(samples)) return inOrder(given);
  const cuts = inOrder([...given, ...rulebookCuts(samples, lineOf)]);
  const starts = [0, ...cuts.map(({ row }) => row)];
  const forks = starts.flatMap((start, k) => {
    const piece = sliceSamples(samples, start, starts[k + 1] ?? samples.length);
    const rows = piece.pk ? forksOf(piece, layPath(piece, piece.pk, lineOf, true)) : [];
    return rows.map((row) => ({ row: start + row, why: FORK }));
  });
  return inOrder([...cuts, ...forks]);
}
