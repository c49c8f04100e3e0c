/** A path from a satellite receiver or a map, whichever format it came in. */
import { asSentence } from "../../model/phrase.ts";
import { checkTableSize } from "../limits.ts";
import { gridOf, type Table } from "./grid.ts";

/** `lat` and `lon` in degrees, and whatever else the file says of the point, by heading. */
export type TrackPoint = Record<string, string>;

export interface Track {
  name?: string;
  points: TrackPoint[];
}

export const isXml = (text: Buffer): boolean => /^\s*<[?!a-z]/i.test(text.toString("latin1", 0, 256));

/** A ZIP lists its files at its end. */
export function isKmz(bytes: Buffer): boolean {
  if (bytes.toString("latin1", 0, 4) !== "PK\x03\x04") return false;
  const list = bytes.toString("latin1", Math.max(0, bytes.indexOf("PK\x01\x02", 0, "latin1"), bytes.length - 2 ** 20));
  return /\.kml/i.test(list) && !list.includes("xl/workbook.xml");
}

/** One row for each point, counted from 1. Several tracks may be several trains, so each is a run of its own. */
export function tableOfTracks(tracks: Track[], file: string, format: string): Table {
  const columns = new Map<string, number>();
  function* rows(): Generator<[number, string[]]> {
    let count = 0;
    for (const [k, { name, points }] of tracks.entries()) {
      const run = tracks.length > 1 ? { run: name || String(k + 1) } : {};
      for (const point of points) {
        const cells: string[] = [];
        for (const [key, text] of Object.entries({ ...run, ...point })) {
          cells[columns.get(key) ?? columns.set(key, columns.size).size - 1] = text;
        }
        checkTableSize(file, { columns: columns.size });
        yield [++count, cells];
      }
    }
  }
  const grid = gridOf(rows(), file);
  const headings = [...columns.keys()];
  return { file, format, described: asSentence(format), grid, headings, headerRow: -1, decimal: ".", keyed: true };
}
