import type { Sentence } from "../../model/phrase.ts";
import type { RowAccount } from "../../model/run.ts";

/** What became of one file, or of the files of one merged journey. */
export interface Outcome {
  files: string[];
  status: "stored" | "unchanged" | "failed";
  /** The ids of its runs, when it was read. */
  runs: string[];
  accounts: RowAccount[];
  /** The name of the saved profile that its headings matched. */
  profile?: string;
  error?: string;
  error_es?: string;
}

export function failure(files: string[], why: Sentence): Outcome {
  return { files, status: "failed", runs: [], accounts: [], error: why.en, error_es: why.es };
}
