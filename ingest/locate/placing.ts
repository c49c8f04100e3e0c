import { perObject } from "../../model/cache.ts";
import { FLAG } from "../../model/channels.ts";
import type { Line } from "../../model/line.ts";
import { believedSpeed } from "../../model/motion.ts";
import { isEven } from "../../model/network/junctions.ts";
import { scaleOf } from "../../model/network/scale.ts";
import type { LineOf } from "../../model/network/stints.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type TextColumn, textAt } from "../../model/samples.ts";
import type { Timetable } from "../../model/timetable.ts";
import type { Draft } from "../draft/draft.ts";
import type { Contest, IsRestricted } from "../network/alike.ts";
import type { Movement } from "../network/halts.ts";
import { measureTravel, type Travel } from "./odometer.ts";

/** What runs are placed on. A resolver has it all. */
export interface Surroundings {
  lineOf: LineOf;
  /** The lines on which a recording that names none may have run. Without them, `lineOf(null)`. */
  lines?: Line[];
  timetables?: Timetable[];
  /** Whether an LTV or an order may have lowered the limit at a place. */
  isRestricted?: IsRestricted;
}

/** One list for each line, since a network is worked out once for each list. */
const alone = perObject((line: Line) => [line]);
const NONE: Line[] = [];

/** The lines that a draft names, or else all that it may be on. */
export function linesOf({ samples: { line } }: Draft, { lineOf, lines }: Surroundings): Line[] {
  const codes = new Set<number>();
  for (let row = 0; line && row < line.codes.length; row++)
    if (line.codes[row] !== line.codes[row - 1]) codes.add(line.codes[row]);
  codes.delete(0);
  if (codes.size === 0 && lines) return lines;
  const ids = codes.size === 0 ? [null] : [...codes].map((code) => line?.values[code] ?? null);
  const named = [...new Set(ids.flatMap((id) => lineOf(id) ?? []))];
  return named.length > 1 ? named : named.length === 1 ? alone(named[0]) : NONE;
}

/** The positions of a draft while they are being worked out. */
export class Placing {
  readonly travel: Travel;
  readonly pk: Float64Array;
  readonly errorM: Float64Array;
  /** The line of each row, as recorded or as found. Absent where there is only one that it can be. */
  line: TextColumn | undefined;
  /** Rows that are left without a position on purpose. */
  readonly withheld: [first: number, last: number][] = [];
  /** How it was placed, and why not. */
  readonly means: Sentence[] = [];
  readonly obstacles: Sentence[] = [];
  private readonly named: (Line | undefined)[] | undefined;
  private last?: { line: Line; code: number; scale: ReturnType<typeof scaleOf> };

  constructor(
    readonly draft: Draft,
    readonly lines: Line[],
    readonly around: Surroundings,
  ) {
    const { samples } = draft;
    this.travel = measureTravel(draft);
    const own = (values?: Float64Array) => values?.slice() ?? new Float64Array(samples.length).fill(Number.NaN);
    [this.pk, this.errorM] = [own(samples.pk), own(samples.pk_error)];
    if (samples.line?.codes.some((code) => code !== 0)) {
      this.line = samples.line;
      this.named = samples.line.values.map((id) => (id ? around.lineOf(id) : undefined));
    } else if (lines.length > 1) this.line = { codes: new Uint32Array(samples.length), values: [""] };
  }

  get movement(): Movement {
    const { samples } = this.draft;
    return { time: samples.time, speed: believedSpeed(samples), netM: this.travel.netM, doubtM: this.travel.doubtM };
  }

  /** Whether its lines have to be found as well. */
  get unnamed(): boolean {
    return this.line !== undefined && !this.named;
  }

  /** Whether its kilometres are those of one line with no break. */
  get plain(): boolean {
    return this.lines.length === 0 || (this.lines.length === 1 && isEven(this.lines[0]));
  }

  lineAt(row: number): Line | undefined {
    return this.line ? this.around.lineOf(textAt(this.line, row) ?? null) : this.lines[0];
  }

  /** False where the recording itself names another line. */
  mayBeOn(row: number, line: Line): boolean {
    const code = this.named && this.line?.codes[row];
    return !code || this.named?.[code] === line;
  }

  name(row: number, line: Line): void {
    if (this.last?.line !== line) {
      const values = this.unnamed ? (this.line as TextColumn).values : [];
      this.last = {
        line,
        code: values.includes(line.id) ? values.indexOf(line.id) : values.push(line.id) - 1,
        scale: scaleOf(line),
      };
    }
    if (this.line && !this.named) this.line.codes[row] = this.last.code;
  }

  /** `km` is on the line's scale. A recorded kilometre point is never replaced. */
  put(row: number, line: Line, km: number, errorM: number): void {
    const recorded = this.draft.samples.pk;
    if (recorded && !Number.isNaN(recorded[row])) return;
    if (!this.mayBeOn(row, line)) return;
    this.name(row, line);
    this.pk[row] = this.last?.scale.pkAt(km) ?? km;
    this.errorM[row] = Math.ceil(errorM);
    this.draft.flag(FLAG.derivedPosition, row);
  }

  withhold(first: number, last: number, kind: string, why: Sentence): void {
    this.withheld.push([first, last]);
    this.draft.note(kind, why, first, last);
  }

  /** Where two paths fit, the rows keep the likelier only if it makes no difference to their limits. */
  contest({ first, last, alike, lines }: Contest): void {
    const ids = [...lines].map(({ id }) => id).join(", ");
    if (alike) {
      const message = phrase(
        "More than one path fits this stretch, on these lines: {ids}. Their limits are the same, so it was checked on the likelier.",
        "A este tramo se ajusta más de un recorrido, por estas líneas: {ids}. Sus límites son iguales, así que se comprobó por el más probable.",
        { ids },
      );
      this.draft.note("paths-alike", message, first, last);
    } else {
      const message = phrase(
        "More than one path fits this stretch, and their limits differ. Say which it was with a route in the profile, or supply a timetable.",
        "A este tramo se ajusta más de un recorrido, y sus límites son distintos. Indique cuál fue con un recorrido en el perfil, o aporte un horario.",
      );
      this.withhold(first, last, "two-paths", message);
    }
  }
}
