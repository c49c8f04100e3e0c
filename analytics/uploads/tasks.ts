/** The work that takes too long for the thread that answers requests. Jobs and results are plain data. */
import { InputError } from "../../model/errors.ts";
import type { Library } from "../../store/reference/library.ts";
import { splitForm } from "./form.ts";
import { importFiles, readChange } from "./import.ts";
import { readFile } from "./preview.ts";
import { sortFile } from "./sort.ts";

const TASKS = { sortFile, readFile, importFiles, readChange, splitForm };
export type Tasks = typeof TASKS;

export interface Request {
  task: keyof Tasks;
  job: unknown;
  /** Only when it is not the one that came last. */
  library?: Library;
}

export type Reply = { result: unknown } | { refusal: InputError["parts"] };

export async function perform({ task, job }: Request, library: Library): Promise<Reply> {
  try {
    return { result: await TASKS[task](job as never, library) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.parts };
    throw error;
  }
}
