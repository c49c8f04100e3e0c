/** Reads any JSON message by way of objects, and says what is wrong with a bad one. */
import { isUtf8 } from "node:buffer";
import { InputError, messageOf } from "../../../model/errors.ts";
import { phrase } from "../../../model/phrase.ts";
import { isRecord } from "../../table/json.ts";
import { checkVersion } from "../version.ts";
import { Entry, ON_CHANGE, type TakeEntry } from "./entry.ts";
import { CHANNELS, channelValue, timeOf, wrong } from "./fields.ts";

const SEND_EITHER = phrase("Send Arrow IPC or JSON.", "Envíe Arrow IPC o JSON.");

/** The message is not JSON at all, so it may be a recorder's file. */
export class NotJson extends InputError {}

const entry = new Entry();

function fill(given: unknown, key: string, latestMs: number): void {
  if (!isRecord(given)) {
    throw wrong(phrase("the event", "el evento"), given, phrase("Give a JSON object.", "Envíe un objeto JSON."));
  }
  checkVersion(given.version);
  const object = given.vehicle ? given : { ...given, vehicle: key };
  entry.clear();
  for (const name in object) {
    const channel = CHANNELS.get(name);
    if (channel !== undefined) entry.set(channel, channelValue(channel, object[name]));
  }
  if (entry.vehicle === "") {
    throw new InputError(
      phrase("there is no vehicle", "no se indica el vehículo"),
      phrase("Give it as the key, or as `vehicle`.", "Indíquelo en la clave del mensaje o en su campo."),
    );
  }
  entry.end = object.end === true;
  if (entry.end && !entry.recorded) return;
  if (entry.blank) {
    throw new InputError(
      phrase("no field is a channel", "ningún campo es un canal"),
      phrase(
        "Name the fields as the channels are named, such as speed and pk.",
        "Dé a los campos los nombres de los canales.",
      ),
    );
  }
  const row = (object.row ?? undefined) as number | undefined;
  if (row !== undefined && row !== row >>> 0) {
    const remedy = phrase("Give a whole number from 0 to 4294967295.", "Indique un número entero de 0 a 4294967295.");
    throw wrong(phrase("row", "el número de fila"), row, remedy);
  }
  entry.row = row ?? -1;
  if (typeof object.on_change === "boolean") entry.onChange = object.on_change ? ON_CHANGE.yes : ON_CHANGE.no;
  entry.timeMs = timeOf(object.time);
  if (entry.timeMs > latestMs) throw inTheFuture(entry.timeMs);
  entry.bytes = Buffer.from(JSON.stringify(object));
  [entry.from, entry.to] = [0, entry.bytes.length];
}

export function inTheFuture(timeMs: number): InputError {
  const time = new Date(timeMs).toISOString();
  return new InputError(
    phrase("its time, {time}, is more than a day in the future", "su hora, {time}, está más de un día en el futuro", {
      time,
    }),
    phrase(
      "Set the recorder's clock, and send it with the right time.",
      "Ajuste el reloj del registrador y envíelo con la hora correcta.",
    ),
  );
}

function objectsIn(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch (error) {
    try {
      return text.split("\n").flatMap((line) => (line.trim() ? [JSON.parse(line)] : []));
    } catch {
      const cause = messageOf(error);
      const problem = phrase("The message is neither Arrow nor JSON ({cause})", "El mensaje no es Arrow ni JSON", {
        cause,
      });
      throw new NotJson(problem, phrase("Send one of those.", "Envíe uno de los dos."));
    }
  }
}

/** Calls `take` only once every event is known to be sound. */
export function parseEvents(bytes: Buffer, key: string, latestMs: number, take: TakeEntry): void {
  if (!isUtf8(bytes)) {
    throw new NotJson(
      phrase("The message is neither Arrow nor UTF-8 text", "El mensaje no es Arrow ni texto UTF-8"),
      SEND_EITHER,
    );
  }
  const objects = objectsIn(bytes.toString().trim());
  if (objects.length === 0) throw new InputError(phrase("The message is empty", "El mensaje está vacío"), SEND_EITHER);
  objects.forEach((object, index) => {
    try {
      fill(object, key, latestMs);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const at = phrase("event {number}", "evento {number}", { number: index + 1 });
      throw new InputError(error.parts.problem, error.parts.remedy, { at });
    }
  });
  for (const object of objects) {
    if (objects.length > 1) fill(object, key, latestMs);
    take(entry);
  }
}
