import { TERMS } from "../../model/glossary/terms.ts";
import type { Language, Sentence } from "../../model/phrase.ts";
import { grouped, phrase } from "../../model/phrase.ts";
import type { Review } from "../../store/reviews.ts";
import { placeLabel } from "../charts/words.ts";
import type { Investigation, Moment } from "../investigation/shapes.ts";
import type { Block } from "../pdf/pdf.ts";
import { type Column, narrow, numeric, Sheet } from "../pdf/sheet.ts";
import type { ReviewedFinding } from "../queries/shapes.ts";
import type { Manifest } from "./format.ts";

export interface Contents {
  investigation: Investigation;
  /** Of the whole run. */
  findings: ReviewedFinding[];
  reviews: Review[];
  manifest: Manifest;
}

type Text = Sentence | string;

/** Nobody reads more on paper, and the files of the dossier have them all. */
const MOST_ROWS = 200;

export const SIGNALLING = phrase("Signalling", "Señalización");

export class DossierSheet extends Sheet {
  readonly found: Investigation;
  readonly offsetMs: number;

  constructor(
    readonly contents: Contents,
    language: Language,
  ) {
    super(language, contents.investigation.time_zone);
    this.found = contents.investigation;
    this.offsetMs = (this.found.offsets[this.found.run.id] ?? 0) * 1000;
  }

  clock = (time: string, shiftMs = 0): string =>
    this.time(new Date(Date.parse(time) + shiftMs).toISOString()).slice(11);
  place = ({ line, pk }: { line?: string | null; pk: number | null }): string =>
    pk === null ? "–" : placeLabel(this.found.trace, { line, pk });

  /** With both clocks, where the recorder has an offset. */
  momentColumns = (): Column[] => [
    ...(this.offsetMs ? [narrow(phrase("Recorder", "Registrador")), narrow(SIGNALLING)] : [narrow(TERMS.time)]),
    numeric("PK"),
    numeric("km/h"),
  ];
  moment = (moment: Moment, offsetMs = this.offsetMs): string[] => [
    this.clock(moment.time),
    ...(this.offsetMs ? [this.clock(moment.time, offsetMs)] : []),
    this.place(moment),
    this.number(moment.speed, 1),
  ];

  /** A table under its heading, or nothing. Of too many items it keeps those of least `rank`, in their order. */
  listing<T>(
    title: Text,
    items: T[],
    columns: Column[],
    row: (item: T) => Text[],
    rank: (item: T) => number = () => 0,
  ): Block[] {
    if (items.length === 0) return [];
    const kept = new Set(items.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_ROWS));
    const cut = phrase(
      "These are {kept} of {total}. The files of the dossier hold them all.",
      "Se muestran {kept} de {total}. Los archivos del expediente tienen la lista completa.",
      { kept: kept.size, total: grouped(items.length) },
    );
    return [
      this.heading(title),
      ...(kept.size < items.length ? [this.lead(cut)] : []),
      this.table(columns, items.filter((item) => kept.has(item)).map(row)),
    ];
  }
}
