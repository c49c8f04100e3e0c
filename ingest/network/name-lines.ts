/** A recording with kilometre points and no line: where they leap at listed junctions, the leaps name its lines. */
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import { ranKm, SAME_PLACE } from "../../model/network/path.ts";
import { extentOf, scaleOf } from "../../model/network/scale.ts";
import { stintsOf } from "../../model/network/stints.ts";
import type { Samples } from "../../model/samples.ts";

interface Crossing {
  from: Line;
  fromPk: number;
  to: Line;
  toPk: number;
}

function crossingsOf(lines: Line[]): Crossing[] {
  const byId = new Map(lines.map((line) => [labelKey(line.id), line]));
  const stated = lines.flatMap((from) => [
    ...(from.junctions ?? []).flatMap(({ pk, line, line_pk }) => {
      const to = byId.get(labelKey(line));
      return to ? { from, fromPk: pk, to, toPk: line_pk } : [];
    }),
    ...(from.kilometre_breaks ?? []).map((it) => ({ from, fromPk: it.from, to: from, toPk: it.to })),
  ]);
  return stated.flatMap((it) => [it, { from: it.to, fromPk: it.toPk, to: it.from, toPk: it.fromPk }]);
}

/** The line from each row on. Empty unless just one choice of lines explains every leap. */
export function linesByLeaps(samples: Samples, pk: Float64Array, lines: Line[]): { row: number; line: Line }[] {
  const { stints } = stintsOf(samples, pk, () => undefined);
  if (stints.length < 2) return [];
  const crossings = crossingsOf(lines);
  const holds = (line: Line, { first, last }: (typeof stints)[number]): boolean => {
    const [lowKm, highKm] = extentOf(line);
    const on = (row: number) =>
      scaleOf(line)
        .placesOf(pk[row])
        .some((km) => km >= lowKm - SAME_PLACE.km && km <= highKm + SAME_PLACE.km);
    return on(first) && on(last);
  };
  let choices = lines.filter((line) => holds(line, stints[0])).map((line) => [line]);
  for (let k = 1; k < stints.length && choices.length <= lines.length; k++) {
    const [before, after] = [stints[k - 1].last, stints[k].first];
    const gapKm = ranKm(samples, before, after);
    const fitting = crossings.filter(({ fromPk, to, toPk }) => {
      const wayKm = Math.abs(pk[before] - fromPk) + Math.abs(pk[after] - toPk);
      return Math.abs(wayKm - gapKm) <= SAME_PLACE.km + SAME_PLACE.share * gapKm && holds(to, stints[k]);
    });
    choices = choices.flatMap((chosen) =>
      [...new Set(fitting.filter(({ from }) => from === chosen[k - 1]).map(({ to }) => to))].map((to) => [
        ...chosen,
        to,
      ]),
    );
  }
  return choices.length === 1 ? choices[0].map((line, k) => ({ row: k === 0 ? 0 : stints[k].first, line })) : [];
}
