/** Where the user should look: the file, and the row or setting inside it. */
export interface Place {
  file?: string;
  at?: string;
}

/** A fault that the user can mend. It is shown as it is, with no stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly problem: string,
    readonly remedy: string,
    readonly place: Place = {},
  ) {
    const where = [place.file, place.at].filter(Boolean).join(", ");
    super(`${where ? `${where}: ` : ""}${problem.replace(/\.$/, "")}. ${remedy}`.trim());
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
