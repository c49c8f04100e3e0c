/** Other people's tables, turned into Baliza's own line and LTV files. */
import { lineSchema } from "../../model/line.ts";
import { validate } from "../../model/validate.ts";
import { counted, listOf } from "../cells/words.ts";
import { type LtvOptions, readLtvList } from "./ltvs.ts";
import { gapsIn, readSpeedTable, readStations, type SpeedTableOptions } from "./speed-table.ts";
import { lineYaml, ltvCsv } from "./write.ts";

/** The new file, and what its owner should know before relying on it. */
export interface Imported {
  text: string;
  remarks: string[];
}

export interface LineOptions extends SpeedTableOptions {
  timezone: string;
  rulebook?: string;
  stations?: [bytes: Uint8Array, file: string];
}

const unreadRemark = (unread: string[]): string[] =>
  unread.length > 0 ? [`Columns not read: ${listOf(unread)}.`] : [];

export async function importLine(bytes: Uint8Array, file: string, options: LineOptions): Promise<Imported> {
  const { id, speeds, stations: inTable, unread } = await readSpeedTable(bytes, file, options);
  const listed = options.stations && (await readStations(...options.stations, id, { columns: options.columns }));
  const stations = listed ?? inTable;
  const { timezone, rulebook = "generic" } = options;
  const line = { id, rulebook, timezone, speeds, stations: stations.length > 0 ? stations : undefined };
  validate(lineSchema, line, file);
  const remarks = [
    `Line ${id}: ${counted(speeds.length, "speed limit")} and ${counted(stations.length, "station")}.`,
    ...gapsIn(speeds).map(([from, to]) => `No limit from km ${from} to ${to}: speed will not be assessed there.`),
    ...unreadRemark(unread),
  ];
  return { text: lineYaml(line), remarks };
}

export async function importLtvs(bytes: Uint8Array, file: string, options: LtvOptions): Promise<Imported> {
  const { ltvs, list } = await readLtvList(bytes, file, options);
  const lacking: [number, string][] = [
    [ltvs.filter((ltv) => !ltv.valid_from).length, "no start, and so on every past run too; give the list's --date"],
    [ltvs.filter((ltv) => !ltv.line).length, "no line, and so on every line; give --id"],
    [
      ltvs.filter((ltv) => ltv.condition).length,
      "a condition, under which an excess is only an advisory; empty that cell where it exempts no train",
    ],
  ];
  const remarks = lacking.flatMap(([count, what]) => (count > 0 ? [`${count} with ${what}.`] : []));
  return { text: ltvCsv(ltvs), remarks: [`${counted(ltvs.length, "LTV")}.`, ...remarks, ...unreadRemark(list.unread)] };
}
