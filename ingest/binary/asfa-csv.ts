/** The CSV twin of the ASFA Digital register: one line for each record, in local time, with its code in words. */

import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Recording } from "../../model/run.ts";
import { instantsOfWall, wallToUtc } from "../../model/time-zone.ts";
import { parseStamp } from "../cells/stamp.ts";
import { atLine, fold, quote } from "../cells/words.ts";
import { MAX_TEXT_BYTES, tooLarge } from "../limits.ts";
import { REASON, WORDING } from "../recording/account.ts";
import { noZone } from "../recording/timeline.ts";
import { toUtf8 } from "../table/encoding.ts";
import { AsfaRegister, CODE } from "./asfa-register.ts";
import type { BinaryOptions } from "./builder.ts";

const NO_SECONDS = phrase(
  "The times have no seconds. Use the file as the recorder wrote it.",
  "Las horas no tienen segundos. Use el fichero tal como lo escribió el registrador.",
);

const COLUMNS = ["NP", "FECHA", "HORA", "VARIABLE", "VALOR", "VEL\\.REAL", "VEL\\.CONT", "VEL\\.IF", "DISTANCIA"];
const HEADER = new RegExp(COLUMNS.join('[" ]{0,4}([;,\\t])[" ]{0,4}'), "i");
const SNIFF_BYTES = 2048;
const LONGEST_LINE = 1000;
/** In the hour that the clocks repeat, a record this far before the last one is in the second pass. */
const STEP_BACK_MS = 300_000;

/** By how each variable's folded name starts. A button's name ends in its cab, which does not matter here. */
const VARIABLES: [string, number][] = [
  ["cambiofecha", CODE.clockChanged],
  ["encendido", CODE.on],
  ["apagado", CODE.off],
  ["tipodetren", CODE.trainType],
  ["mododefuncionamiento", CODE.mode],
  ["frenodeemergencia", CODE.emergencyBrake],
  ["balizarecibida", CODE.balise],
  ["pulsadoranuncio", 0xff52],
  ["pulsadorpreanuncio", 0xff56],
  ["pulsadorreconocimiento", 0xff5c],
  ["pulsadoraumento", 0xff58],
  ["pulsadorrebase", 0xff5e],
  ["pulsadorrearme", 0xff60],
  ["pulsadoralarma", 0xff62],
];
/** Variables that Baliza knows and has no use for, beyond the speeds on their line. */
const OTHERS =
  /^(velocidad|frecuencia|codigofallo|fallo|ocultaci|estadosalida|valorse|interruptor|pulsador(modo|ocultaci|conexi)|controlactivo|indicaci)/;

function codeOfVariable(variable: string): number | undefined {
  const name = fold(variable);
  if (/^(0x)?ff[\da-f]{2}$/.test(name)) return Number.parseInt(name.slice(-4), 16);
  return VARIABLES.find(([start]) => name.startsWith(start))?.[1] ?? (OTHERS.test(name) ? 0 : undefined);
}

const numberOf = (cell: string): number =>
  /^-?\d{1,10}([.,]\d+)?( ?m)?$/.test(cell) ? Number.parseFloat(cell.replace(",", ".")) : Number.NaN;

/** The separator of a file that has the twin's header. */
export function asfaCsvSeparator(bytes: Buffer): string | undefined {
  return HEADER.exec(bytes.toString("latin1", 0, SNIFF_BYTES).replaceAll("\0", ""))?.[1];
}

function zoneOf(file: string, { profile, lineOf }: BinaryOptions): string {
  const zone = profile?.timezone ?? lineOf(profile?.constants?.line ?? null)?.timezone;
  if (zone) return zone;
  throw noZone(file);
}

export function readAsfaCsv(bytes: Buffer, name: string, separator: string, options: BinaryOptions): Recording {
  if (bytes.length > MAX_TEXT_BYTES)
    throw tooLarge(phrase("an ASFA register as text", "un registro de ASFA en texto"), MAX_TEXT_BYTES, { file: name });
  const zone = zoneOf(name, options);
  const text = toUtf8(bytes, name).text.toString().trimEnd();
  const register = new AsfaRegister(name, options);
  const { rows } = register;
  const codes = new Map<string, number | undefined>();
  let [lastMs, lastSequence, seconds] = [Number.NEGATIVE_INFINITY, Number.NaN, false];
  for (let at = 0, line = 1, headed = false; at < text.length; line++) {
    const end = text.indexOf("\n", at) + 1 || text.length;
    const content = text.slice(at, Math.min(end, at + LONGEST_LINE));
    at = end;
    if (!headed) {
      headed = HEADER.test(content);
      if (!headed) rows.setAside(1, WORDING[REASON.title], line, true);
      continue;
    }
    const cells = content.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    const [sequence, , , , value, speedKmh, controlKmh, interventionKmh, metres] = cells.map(numberOf);
    const { date, clockMs, hasSeconds } = parseStamp(`${cells[1]} ${cells[2]}`) ?? {};
    const wallMs = (date?.[options.profile?.date_order ?? "dmy"] ?? Number.NaN) + (clockMs ?? Number.NaN);
    if (Number.isNaN(wallMs + sequence + speedKmh + controlKmh + interventionKmh + metres)) {
      const harmless = !cells.some(Boolean) ? REASON.empty : HEADER.test(content) && REASON.header;
      rows.setAside(1, WORDING[harmless || REASON.damaged], line, Boolean(harmless));
      if (!harmless) rows.lose();
      continue;
    }
    if (!codes.has(cells[3])) codes.set(cells[3], codeOfVariable(cells[3]));
    const code = codes.get(cells[3]);
    const timeMs = instantsOfWall(zone, wallMs).find((ms) => ms >= lastMs - STEP_BACK_MS) ?? wallToUtc(zone, wallMs);
    if (sequence === lastSequence - 1 && timeMs < lastMs) {
      throw new InputError(
        phrase("its records run backwards", "sus registros van hacia atrás"),
        phrase(
          "Sort it by NP, lowest first, since each distance counts from the record before.",
          "Ordénelo por NP de menor a mayor, porque cada distancia se cuenta desde el registro anterior.",
        ),
        { file: name, at: atLine(line) },
      );
    }
    // A record whose meaning is lost may have been a balise, or the answer to one.
    if (code === undefined || (Number.isNaN(value) && code > CODE.clockChanged)) rows.lose();
    const known = Number.isNaN(value) && code !== CODE.clockChanged ? 0 : (code ?? 0);
    register.add({ sequence, code: known, timeMs, metres, value, speedKmh, controlKmh, interventionKmh }, line);
    [lastMs, lastSequence, seconds] = [timeMs, sequence, seconds || hasSeconds === true];
  }
  const unknown = [...codes].filter(([, code]) => code === undefined).map(([variable]) => quote(variable));
  if (unknown.length > 0) {
    const names = unknown.slice(0, 10).join(", ");
    rows.note(
      "unknown-variable",
      phrase("These variables are not understood: {names}.", "No se entienden estas variables: {names}.", { names }),
    );
  }
  if (!seconds) rows.note("seconds-lost", NO_SECONDS);
  return register.finish(seconds ? {} : { timeStepS: 60 });
}
