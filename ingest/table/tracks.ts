/** Tracks from GPX, KML, KMZ and GeoJSON. */
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { asBuffer, unpack } from "../input.ts";
import { EXPORT_AGAIN, MAX_TEXT_BYTES, THE_FILE, THE_UNPACKED_FILE, tooLarge } from "../limits.ts";
import { toUtf8 } from "./encoding.ts";
import { geoJsonTracks } from "./geojson.ts";
import { gpxTracks } from "./gpx.ts";
import type { Table } from "./grid.ts";
import { isJson, parseJson } from "./json.ts";
import { kmlTracks } from "./kml.ts";
import { isKmz, isXml, type Track, tableOfTracks } from "./track.ts";

/** A KMZ's first KML file is its document. */
async function kmlInside(bytes: Buffer, file: string): Promise<Buffer> {
  const { unzipSync } = await import("fflate");
  let found = 0;
  try {
    const [kml] = Object.values(
      unzipSync(bytes, {
        filter({ name, originalSize }) {
          if (!/\.kml$/i.test(name) || found++ > 0) return false;
          if (originalSize > MAX_TEXT_BYTES) throw tooLarge(THE_UNPACKED_FILE, MAX_TEXT_BYTES, { file });
          return true;
        },
      }),
    );
    if (!kml) throw new Error("it holds no KML file");
    return asBuffer(kml);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const problem = phrase("the KMZ is damaged ({cause})", "el KMZ está dañado", { cause: messageOf(error) });
    throw new InputError(problem, EXPORT_AGAIN, { file });
  }
}

async function tracksIn(bytes: Buffer, file: string): Promise<{ format: string; tracks: Track[] } | undefined> {
  const { text } = toUtf8(isKmz(bytes) ? await kmlInside(bytes, file) : bytes, file);
  if (text.length > MAX_TEXT_BYTES) throw tooLarge(THE_FILE, MAX_TEXT_BYTES, { file });
  if (isJson(text)) return { format: "GeoJSON", tracks: geoJsonTracks(parseJson(text, file)) };
  const root = isXml(text) && /<(?:\w+:)?(gpx|kml)[\s>]/.exec(text.toString("latin1", 0, 2 ** 14))?.[1];
  if (!root) return undefined;
  const tracks = (root === "gpx" ? gpxTracks : kmlTracks)(text.toString(), file);
  return { format: root.toUpperCase(), tracks: tracks.filter(({ points }) => points.length > 0) };
}

/** The tracks in a file, with or without times. Undefined for text in any other format. */
export async function readTracks(bytes: Uint8Array, file: string): Promise<Track[] | undefined> {
  return (await tracksIn(unpack(bytes, file), file))?.tracks;
}

/** The points that have a time, as a table. */
export async function readTrackTable(bytes: Buffer, file: string): Promise<Table> {
  const found = await tracksIn(bytes, file);
  if (!found) {
    throw new InputError(
      phrase("this is XML or HTML, and neither GPX nor KML", "es XML o HTML, y no es GPX ni KML"),
      phrase(
        "Open it in a spreadsheet program and save it as .xlsx or CSV.",
        "Ábralo con una hoja de cálculo y guárdelo como .xlsx o CSV.",
      ),
      { file },
    );
  }
  const timed = found.tracks.filter(({ points }) => points.some(({ time }) => time));
  if (timed.length > 0) return tableOfTracks(timed, file, found.format);
  throw new InputError(
    phrase("it has no track with a time for each point", "no contiene ninguna traza con una hora en cada punto"),
    phrase(
      "Export the track that was recorded, with its times. A drawn path can serve as a line's geometry instead.",
      "Exporte la traza registrada, con sus horas. Un trazado dibujado puede servir, en cambio, como geometría de una línea.",
    ),
    { file },
  );
}
