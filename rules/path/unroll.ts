/** The rules know one line. A run over several, or over a kilometre break, is handed to them laid out as one. */
import { labelKey } from "../../model/label.ts";
import type { Line } from "../../model/line.ts";
import type { Ltv } from "../../model/ltv.ts";
import { forksOf } from "../../model/network/forks.ts";
import { isEven } from "../../model/network/junctions.ts";
import { layPath, type Path, pkOn } from "../../model/network/path.ts";
import { scaleOf, tidyKm } from "../../model/network/scale.ts";
import type { UnrolledLine } from "../../model/network/usage.ts";
import { noteOf } from "../../model/note.ts";
import type { Reference } from "../../model/reference.ts";
import type { QualityNote, Run } from "../../model/run.ts";
import { sliceSamples, textAt } from "../../model/samples.ts";
import type { Stretch } from "../kernels/stretches.ts";
import { aboveDoubtful, FORKED, type Unplaced, unplacedOn } from "./doubts.ts";
import { layLine, signalNames, usageOn } from "./lay-line.ts";
import { type Bed, layAspects, layLtvs, layOrders, layTrain } from "./lay-lists.ts";
import { isKnown, type Laid, layOut } from "./layout.ts";

/** A stretch of the path on which one line's kilometre points run evenly, from `fromPk` at `fromKm`. */
export interface Section {
  line: string;
  fromKm: number;
  toKm: number;
  fromPk: number;
  toPk: number;
}

export interface Unrolled {
  /** The same rows. Its `pk`, and every kilometre in `reference`, is a distance along the path. */
  run: Run;
  reference: Reference;
  /** The line of every row, in order. */
  onLines: (Stretch & { line: string })[];
  /** As far as the run went, in order along the path. Empty where the distances are the kilometre points themselves. */
  sections: Section[];
  /** Rows whose position was withheld from the rules. */
  unplaced: Unplaced[];
  notes: QualityNote[];
  /** The line and kilometre point at a distance along the path. */
  placeOf(km: number): { line: string; pk: number };
  /** The LTVs that were given, for some of `reference.ltvs`. */
  asGiven(ltvs: Ltv[]): Ltv[];
}

function asItIs(run: Run, reference: Reference): Unrolled {
  const line = reference.line.id;
  const onLines = [{ from: 0, to: run.samples.length, line }];
  const placeOf = (pk: number) => ({ line, pk });
  return { run, reference, onLines, sections: [], unplaced: [], notes: [], placeOf, asGiven: (ltvs) => ltvs };
}

function sectionsOf(part: Laid, id: string): Section[] {
  const [lowKm, highKm] = [part.fromKm, part.toKm].map((km, end) =>
    Number.isFinite(km) ? km : [part.lowKm, part.highKm][end],
  );
  const all = part.line ? scaleOf(part.line).sections : [{ lowPk: -Infinity, highPk: Infinity, offsetKm: 0 }];
  return all.flatMap(({ lowPk, highPk, offsetKm }) => {
    const ends = [lowPk, highPk].map((pk) => part.offsetKm + part.sign * (pk + offsetKm));
    const [fromKm, toKm] = [Math.max(lowKm, Math.min(...ends)), Math.min(highKm, Math.max(...ends))].map(tidyKm);
    const [fromPk, toPk] = [fromKm, toKm].map((km) => tidyKm(part.sign * (km - part.offsetKm) - offsetKm));
    return fromKm < toKm ? { line: id, fromKm, toKm, fromPk, toPk } : [];
  });
}

function alongPath(run: Run, reference: Reference, path: Path, forked: Unplaced[]): Unrolled {
  const { samples } = run;
  const idOf = ({ line, id }: Pick<Laid, "line" | "id">) => line?.id ?? id ?? reference.line.id;
  const laid = layOut(path.parts);
  const parts = laid.filter(isKnown);
  const bed: Bed = { id: reference.line.id, parts, nameOf: signalNames(parts), doubts: [], unused: [] };
  const rows = path.visits.map((visit, k) => ({
    from: k === 0 ? 0 : visit.first,
    to: path.visits[k + 1]?.first ?? samples.length,
    part: visit.part,
  }));
  const line: UnrolledLine = {
    ...layLine(reference.line, parts, bed.nameOf, bed.doubts),
    usage: rows.map(({ part: { line, sign }, ...stretch }) => ({ ...stretch, ...(line && usageOn({ line, sign })) })),
  };
  const ltvs = reference.ltvs && layLtvs(bed, reference.ltvs);
  const along: Reference = {
    ...reference,
    line,
    lines: undefined,
    ltvs: ltvs && [...ltvs.keys()],
    orders: reference.orders && layOrders(bed, reference.orders),
    aspects: reference.aspects && layAspects(bed, reference.aspects),
    train: reference.train && layTrain(bed, reference.train),
  };
  const pk = new Float64Array(samples.length).fill(Number.NaN);
  pk.set(path.km);
  const unplaced = [
    ...unplacedOn(path, laid),
    ...aboveDoubtful(bed.doubts, pk, samples, reference.train?.length),
    ...forked,
  ];
  for (const { from, to } of unplaced) pk.fill(Number.NaN, from, to);
  return {
    run: { ...run, samples: { ...samples, pk } },
    reference: along,
    onLines: rows.map(({ part, ...stretch }) => ({ ...stretch, line: idOf(part) })),
    sections: laid.flatMap((part) => sectionsOf(part, idOf(part))).sort((a, b) => a.fromKm - b.fromKm),
    unplaced,
    notes: bed.unused.map((sentence) => noteOf("order-unused", sentence)),
    placeOf(km) {
      const part = laid.findLast(({ fromKm }) => fromKm <= km) ?? laid[0];
      return { line: idOf(part), pk: pkOn(part, km) };
    },
    asGiven: (some) => [...new Set(some.map((ltv) => ltvs?.get(ltv) ?? ltv))],
  };
}

/** A run on one line with no break comes back as it is, with no look at its rows. */
export function unroll(run: Run, reference: Reference): Unrolled {
  const { samples } = run;
  const { line: first, lines = [] } = reference;
  const plain = lines.length === 0 && isEven(first) && (samples.line?.values.length ?? 0) <= 2;
  if (!samples.pk || (plain && !run.quality.some(({ kind }) => kind === "position-jump")))
    return asItIs(run, reference);
  const known = new Map(lines.map((line) => [labelKey(line.id), line]));
  // The first line stands for whatever the first rows call it.
  const own = run.line ?? textAt(samples.line, 0);
  const lineOf = (id: string | null): Line | undefined => (id === null || id === own ? first : known.get(labelKey(id)));
  const path = layPath(samples, samples.pk, lineOf, true);
  if (path.visits.length <= 1 && path.visits.every(({ line }) => line === first && isEven(line)))
    return asItIs(run, reference);
  const [fork] = forksOf(samples, path);
  if (fork === undefined) return alongPath(run, reference, path, []);
  const before = layPath(sliceSamples(samples, 0, fork), samples.pk.subarray(0, fork), lineOf, true);
  return alongPath(run, reference, before, [{ from: fork, to: samples.length, reason: FORKED }]);
}
