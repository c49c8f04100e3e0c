/** A file of samples is sealed by its SHA-256 in the chain of custody, which guards its headers as well as its rows. */
import type { Transaction } from "../core/transaction.ts";
import type { SampleFile } from "./write.ts";

export const SEAL = "sample-file";

export async function recordSampleFile(tx: Transaction, file: SampleFile, retired = false): Promise<void> {
  await tx.insert("sample_files", [{ ...file, retired }]);
  if (file.sha256 && !retired) tx.log({ kind: SEAL, subject: file.name, digest: file.sha256 });
}

/** Pairs of `name` and `sha256`. The column of `sample_files` is only a copy, and quicker to ask. */
export const SEALS = `SELECT subject AS name, digest AS sha256 FROM custody_log WHERE kind = '${SEAL}'`;
