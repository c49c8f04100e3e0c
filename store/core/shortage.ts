import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";

const NO_ROOM = /\bENOSPC\b|\bEDQUOT\b|No space left on device|Disk quota exceeded|not enough space on the disk/i;
const TOO_LARGE = /\bEFBIG\b|IO Error: .*File too large/;
const NO_MEMORY = /^(.*Error: )?Out of Memory Error|could not allocate block|failed to (pin|allocate) block/;

export class ShortageError extends InputError {}
export class OutOfMemoryError extends ShortageError {}

/** A lack of disk or memory as a fault that the user can mend, whether Node or DuckDB met it. Any other error as it is. */
export function explainShortage(error: unknown, file?: string): unknown {
  if (error instanceof InputError) return error;
  const message = messageOf(error);
  if (NO_ROOM.test(message)) {
    return new ShortageError(
      phrase("the disk is full", "el disco está lleno"),
      phrase("Free some space and try again.", "Libere espacio y vuelva a intentarlo."),
      { file },
    );
  }
  if (TOO_LARGE.test(message)) {
    return new ShortageError(
      phrase("the disk takes no file this large", "el disco no admite un fichero tan grande"),
      phrase("Use another disk, or raise the limit on file size.", "Use otro disco o suba el límite de tamaño."),
      { file },
    );
  }
  if (NO_MEMORY.test(message)) {
    return new OutOfMemoryError(
      phrase("The database reached its memory limit", "La base de datos alcanzó su límite de memoria"),
      phrase("Raise it with --memory-limit.", "Pida a quien administra Baliza que lo aumente."),
    );
  }
  return error;
}
