/** A dump of ETCS juridical data: SUBSET-027 v4 messages, one after another. */
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Recording } from "../../model/run.ts";
import { type BinaryOptions, RecordingBuilder } from "./builder.ts";
import { EtcsLog } from "./etcs-log.ts";
import { type Frame, frameAt, type Message, messageAt, SHORTEST_MESSAGE_BYTES } from "./etcs-message.ts";

const SNIFF_BYTES = 4096;
/** Damage that goes on for longer than this is not searched to its end. */
const LONGEST_DAMAGE_BYTES = 16 * 2 ** 20;

/** Whether `count` messages follow each other from `at`, or at least `fewest` do up to the end of the file. */
function chained(bytes: Buffer, at: number, read: typeof frameAt, count: number, fewest: number): boolean {
  for (let found = 0, next = at; found < count; found++) {
    const frame: Frame | undefined = read(bytes, next);
    if (!frame) return next === bytes.length && found >= fewest;
    next += frame.bytes;
  }
  return true;
}

/** Throws for juridical data of an older baseline, whose fields would be misread. */
export function isEtcs(bytes: Buffer, file: string): boolean {
  // Every second message or so starts with a byte that no text has.
  if (!bytes.subarray(0, 512).some((byte) => byte < 9)) return false;
  for (let at = 0; at < Math.min(SNIFF_BYTES, bytes.length); at++) {
    if (chained(bytes, at, messageAt, 2, at === 0 ? 1 : 2)) return true;
  }
  if (!chained(bytes, 0, frameAt, 5, 3)) return false;
  const problem = phrase(
    "this is ETCS juridical data, but not of SUBSET-027 v4: baselines 2 and 3 have other widths and ids",
    "son datos jurídicos del ETCS, pero no del SUBSET-027 v4: las versiones 2 y 3 tienen otros campos y otros números de mensaje",
  );
  const remedy = phrase(
    "Export it as CSV with the recorder's own program.",
    "Expórtelos como CSV con el programa del propio registrador.",
  );
  throw new InputError(problem, remedy, { file });
}

/** The first place after `from`, and before `to`, where a message of the known unit or two in a row begin. */
function resumeAt(bytes: Buffer, from: number, to: number, engine: number | undefined): number {
  for (let at = from + 1; at < to; at++) {
    const message = messageAt(bytes, at);
    if (message && (message.engine === engine || messageAt(bytes, at + message.bytes))) return at;
  }
  return to;
}

/** A sound header may still front a message that lost bytes, or name a unit that neither neighbour has. */
function isWhole(bytes: Buffer, at: number, message: Message, next: Message | undefined, engine: number | undefined) {
  const end = at + message.bytes;
  if (message.engine !== engine && message.engine !== (next?.engine ?? engine ?? message.engine)) return false;
  return next !== undefined || resumeAt(bytes, at, end, message.engine) === end;
}

export function readEtcs(bytes: Buffer, name: string, options: BinaryOptions): Recording {
  const rows = new RecordingBuilder(name, options);
  const log = new EtcsLog(rows);
  let engine: number | undefined;
  for (let at = 0, message = messageAt(bytes, 0); at < bytes.length; ) {
    const next = message && messageAt(bytes, at + message.bytes);
    if (message && isWhole(bytes, at, message, next, engine)) {
      if (Number.isNaN(message.timeMs)) {
        rows.setAside(1, phrase("the on-board clock was not set", "el reloj de a bordo no estaba en hora"));
        log.lose();
      } else log.add(message);
      engine = message.engine;
      at += message.bytes;
      message = next;
      continue;
    }
    const from = at;
    at = resumeAt(bytes, from, Math.min(bytes.length, from + LONGEST_DAMAGE_BYTES), engine);
    if (at - from === LONGEST_DAMAGE_BYTES) {
      const problem = phrase(
        "no message can be read in the {mb} MB that follow",
        "no se puede leer ningún mensaje en los {mb} MB siguientes",
        { mb: LONGEST_DAMAGE_BYTES / 2 ** 20 },
      );
      const remedy = phrase(
        "Cut the file there, or download it again.",
        "Corte ahí el fichero, o descárguelo de nuevo.",
      );
      throw new InputError(problem, remedy, { file: name, at: phrase("byte {from}", "byte {from}", { from }) });
    }
    // Lengths cannot be trusted here, so the count is the most messages that would fit.
    const lost = Math.max(1, Math.floor((at - from) / SHORTEST_MESSAGE_BYTES));
    rows.setAside(
      lost,
      phrase("damaged message, bytes {from} to {to}", "mensaje dañado, del byte {from} al {to}", { from, to: at - 1 }),
    );
    log.lose();
    message = messageAt(bytes, at);
  }
  return rows.finish({ equipmentBrakeOnly: true });
}
