/** How a reference file is refused: with every bad cell at once, or with a question that its owner can answer. */
import { InputError } from "../../model/errors.ts";
import { joinPhrases, phrase } from "../../model/phrase.ts";

const MOST_FAULTS_TOLD = 200;

/** Gathers the faults of many cells, so that one pass through the spreadsheet mends them all. */
export class Faults {
  private readonly found: InputError[] = [];
  private count = 0;

  add(fault: InputError): void {
    if (++this.count <= MOST_FAULTS_TOLD) this.found.push(fault);
  }

  /** What `read` gives, or undefined once its refusal has been noted. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.add(error);
      return undefined;
    }
  }

  /** Throws them, one to a line, if there are any. */
  refuse(): void {
    const [first, ...others] = this.found;
    if (!first) return;
    if (others.length === 0) throw first;
    const more = this.count - this.found.length;
    const rest = more > 0 && phrase("{more} more are not listed.", "Hay {more} más que no se enumeran.", { more });
    const { problem, remedy, place } = first.parts;
    throw new InputError(problem, joinPhrases([remedy, ...others.map((it) => it.sentence), rest], "\n"), place);
  }
}
