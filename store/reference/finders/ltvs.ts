import { groupBy } from "../../../model/group.ts";
import { labelKey } from "../../../model/label.ts";
import type { Line } from "../../../model/line.ts";
import type { Ltv } from "../../../model/ltv.ts";
import { noteOf } from "../../../model/note.ts";
import { phrase } from "../../../model/phrase.ts";
import type { QualityNote, Run } from "../../../model/run.ts";
import { DAY_MS } from "../../../model/time-zone.ts";
import { hoursOf, isNear, memo, possibleHoursOf, someOf, utcDay } from "./common.ts";

const inForce = ({ valid_from, valid_to }: Ltv, fromMs: number, toMs: number): boolean =>
  !(Date.parse(valid_from ?? "") >= toMs || Date.parse(valid_to ?? "") < fromMs);

/** Whether a cell such as "L-010" or "Línea 10 Madrid" may be meant for this line. */
function resembles(written: string, id: string): boolean {
  const words = written.match(/\d+|\p{L}+/gu) ?? [];
  return words.length > 1 && words.some((word) => labelKey(word) === labelKey(id));
}

export class LtvList {
  private readonly byLine: Map<string, Ltv[]>;

  constructor(all: Ltv[]) {
    this.byLine = groupBy(all, (ltv) => labelKey(ltv.line ?? ""));
  }

  private of(id: string): Ltv[] {
    return this.byLine.get(labelKey(id)) ?? [];
  }

  /** Equal lists are one object, since the rules keep what they prepare from each. */
  private readonly listOf = memo((key): Ltv[] => {
    const chosen: [line: string, places: number[]][] = JSON.parse(key);
    return chosen.flatMap(([line, places]) => places.map((place) => ({ ...this.of(line)[place], line })));
  });

  private readonly onDays = memo((key): Ltv[] => {
    const [ids, first, last]: [string[], number, number] = JSON.parse(key);
    const places = (id: string) =>
      this.of(id).flatMap((ltv, place) => (inForce(ltv, first * DAY_MS, (last + 1) * DAY_MS) ? place : []));
    return this.listOf(JSON.stringify(ids.map((id) => [id, places(id)])));
  });

  /** Those of a run's own days only, so that a change to another day's leaves its record as it is. */
  during(run: Run, lines: Line[]): Ltv[] | undefined {
    const ids = lines.map(({ id }) => id).filter((id) => this.of(id).length > 0);
    return ids.length > 0 ? this.onDays(JSON.stringify([ids, ...possibleHoursOf(run).map(utcDay)])) : undefined;
  }

  covers({ id }: Line, pk: number, timeMs: number): boolean {
    return this.of(id).some(
      (ltv) => isNear(pk, ltv.pk_from, ltv.pk_to) && inForce(ltv, timeMs - DAY_MS, timeMs + DAY_MS),
    );
  }

  private readonly misspelt = memo((id) => [...this.byLine].filter(([key]) => resembles(key, id)));

  /** Says which LTVs were not used, where a user might think that they were. */
  notesOn(run: Run, lines: Line[], found: Ltv[] | undefined): QualityNote[] {
    const id = someOf(lines.map((line) => line.id));
    if (!found) {
      const others = someOf([...this.byLine.values()].map(([{ line = "" }]) => line));
      const message = others
        ? phrase(
            "None of the LTVs supplied is for line {id}, so none was checked. They are all for other lines: {others}.",
            "Ninguna de las LTV aportadas es de la línea {id}, así que no se comprobó ninguna. Todas son de otras líneas: {others}.",
            { id, others },
          )
        : phrase(
            "No LTVs were supplied for line {id}, so none was checked. Give them with --ltv.",
            "No se aportaron LTV de la línea {id}, así que no se comprobó ninguna. Aporte su lista.",
            { id },
          );
      return [noteOf("no-ltvs", message)];
    }
    if (found.length === 0 && lines.some((line) => this.of(line.id).length > 0)) {
      const message = phrase(
        "By their dates, none of the LTVs of line {id} was in force on this day.",
        "Por sus fechas, ninguna de las LTV de la línea {id} estaba en vigor este día.",
        { id },
      );
      return [noteOf("ltv-unused", message), ...this.misspeltOn(run, lines)];
    }
    return this.misspeltOn(run, lines);
  }

  private misspeltOn(run: Run, lines: Line[]): QualityNote[] {
    const [startMs, endMs] = hoursOf(run);
    return lines.flatMap((line) => {
      const near = this.misspelt(line.id).flatMap(([, ltvs]) => ltvs.filter((ltv) => inForce(ltv, startMs, endMs)));
      if (near.length === 0) return [];
      const message = phrase(
        "These LTVs were not checked, since they give their line as {written} and not as {id}: {ltvs}.",
        "Estas LTV no se comprobaron, porque dan como línea {written} y no {id}: {ltvs}.",
        { written: someOf(near.map((ltv) => ltv.line ?? "")), id: line.id, ltvs: someOf(near.map((ltv) => ltv.id)) },
      );
      return noteOf("ltv-unused", message);
    });
  }
}
