/** NMEA 0183 from a satellite receiver. The sentences that share a time make one row. */
import { phrase } from "../../model/phrase.ts";
import { DAY_MS, HOUR_MS } from "../../model/time-zone.ts";
import { MAX_TEXT_BYTES, THE_FILE, tooLarge } from "../limits.ts";
import { gridOf, type Table } from "./grid.ts";

/** A logger may put its own clock before each sentence. */
const SENTENCE = /^[^$A-SU-Ya-z]{0,40}\$([A-Z]{2}([A-Z]{3}),[^*]{0,400})(?:\*([\dA-Fa-f]{2}))?\s*$/;
const LONGEST_LINE = 500;
/** The first column is for damaged lines. */
const HEADINGS = ["", "time (UTC)", "lat", "lon", "speed (kn)", "fix_quality", "hdop"];
const FIELD_COUNTS: Record<string, number> = { RMC: 10, GGA: 9, GLL: 7, VTG: 8, ZDA: 5 };
const QUALITIES = ["none", "estimated", "satellite", "precise"];
/** By GGA's digit, and by the mode letter of RMC and GLL. Entered and simulated positions are no fix. */
const QUALITY_OF: Record<string, string> = {
  ...{ 0: "none", 1: "satellite", 2: "precise", 3: "satellite", 4: "precise", 5: "precise", 6: "estimated" },
  ...{ 7: "none", 8: "none", 9: "precise", N: "none", M: "none", S: "none", E: "estimated" },
};

interface Fix {
  line: number;
  clockMs: number;
  /** Midnight of its day. */
  dayMs?: number;
  position?: string[];
  knots?: string;
  quality?: string;
  hdop?: string;
}

type Row = Fix | { line: number; damaged: string };

export function isNmea(text: Buffer): boolean {
  const lines = text
    .toString("latin1", 0, 4096)
    .split(/[\r\n]+/)
    .filter(Boolean);
  const sentences = lines.filter((line) => /^[^$A-SU-Ya-z]{0,40}\$[A-Z]{4,},/.test(line));
  return sentences.length >= lines.length / 2 && sentences.some((line) => /\$[A-Z]{2}(RMC|GGA|GLL),/.test(line));
}

function checksumOf(body: string): number {
  let sum = 0;
  for (let i = 0; i < body.length; i++) sum ^= body.charCodeAt(i);
  return sum;
}

function clockOf(text: string): number {
  const [, hours, minutes, seconds] = /^([01]\d|2[0-3])([0-5]\d)([0-6]\d(?:\.\d+)?)$/.exec(text) ?? [];
  return Number(hours) * HOUR_MS + Number(minutes) * 60_000 + Math.round(Number(seconds) * 1000);
}

function dayOf(day: string, month: string, year: string): number | undefined {
  const century = year.length === 2 ? (Number(year) < 80 ? "20" : "19") : "";
  return Date.parse(`${century}${year}-${month}-${day}T00:00:00Z`) || undefined;
}

function degreesOf(text: string, hemisphere: string): string {
  if (!/^\d{3,5}\.\d+$/.test(text) || !/^[NSEW]$/.test(hemisphere)) return "";
  const degrees = Math.floor(Number(text) / 100) + (Number(text) % 100) / 60;
  return (/[SW]/.test(hemisphere) ? -degrees : degrees).toFixed(8);
}

/** Adds what one sentence says. Where two disagree on the quality, the worse stands. */
function take(fix: Fix, kind: string, fields: string[]): void {
  const place = (at: number): void => {
    const position = [degreesOf(fields[at], fields[at + 1]), degreesOf(fields[at + 2], fields[at + 3])];
    if (position.every(Boolean)) fix.position ??= position;
  };
  const rate = (quality: string | undefined): void => {
    if (quality && (!fix.quality || QUALITIES.indexOf(quality) < QUALITIES.indexOf(fix.quality))) fix.quality = quality;
  };
  if (kind === "RMC") {
    place(3);
    rate(QUALITY_OF[fields[12]] ?? (fields[2] === "A" ? undefined : "none"));
    fix.knots = fields[7];
    fix.dayMs = dayOf(fields[9].slice(0, 2), fields[9].slice(2, 4), fields[9].slice(4));
  } else if (kind === "GGA") {
    place(2);
    rate(QUALITY_OF[fields[6]]);
    fix.hdop = fields[8];
  } else if (kind === "GLL") {
    place(1);
    rate(QUALITY_OF[fields[7]] ?? (fields[6] === "A" ? undefined : "none"));
  } else if (kind === "VTG") fix.knots ??= fields[5];
  else fix.dayMs = dayOf(fields[2], fields[3], fields[4]);
}

function rowsIn(text: string): Row[] {
  const rows: Row[] = [];
  // Where the receiver writes checksums, a sentence without one was cut short.
  const summed = /\*[\dA-F]{2}\s/i.test(text.slice(0, 4096));
  let fix: Fix | undefined;
  for (let at = 0, line = 1; at < text.length; line++) {
    const next = text.indexOf("\n", at) + 1 || text.length;
    const own = text.slice(at, Math.min(next, at + LONGEST_LINE)).trim();
    at = next;
    const [, body, kind, sum] = SENTENCE.exec(own) ?? [];
    if (body ? !(kind in FIELD_COUNTS) : !/(RMC|GGA|GLL),/.test(own)) continue;
    const fields = body?.split(",") ?? [];
    const whole = sum ? Number.parseInt(sum, 16) === checksumOf(body) : !summed;
    if (!body || !whole || fields.length < FIELD_COUNTS[kind]) {
      rows.push({ line, damaged: own });
      // A VTG has no time, and could be the lost sentence's.
      if (fix) fix.knots ??= "";
      continue;
    }
    if (kind !== "VTG") {
      const clockMs = clockOf(fields[kind === "GLL" ? 5 : 1]);
      // A receiver that has just started knows no time.
      if (Number.isNaN(clockMs)) fix = undefined;
      else if (clockMs !== fix?.clockMs) {
        fix = { line, clockMs };
        rows.push(fix);
      }
    }
    if (fix) take(fix, kind, fields);
  }
  return rows;
}

/** Only some sentences have a date. The other fixes take it from the one before, or else the one after. */
function fillDays(fixes: Fix[]): void {
  for (const order of [fixes, fixes.toReversed()]) {
    order.forEach((fix, k) => {
      const beside = order[k - 1];
      if (beside?.dayMs !== undefined)
        fix.dayMs ??= beside.dayMs + Math.round((beside.clockMs - fix.clockMs) / DAY_MS) * DAY_MS;
    });
  }
}

function cellsOf({ clockMs, dayMs, position, knots = "", quality = "satellite", hdop = "" }: Fix): string[] {
  const stamp = new Date((dayMs ?? 0) + clockMs).toISOString();
  const time = dayMs === undefined ? stamp.slice(11, -1) : stamp;
  // Without a fix a receiver repeats its last position and speed, or writes zeros.
  return position && quality !== "none"
    ? ["", time, ...position, knots, quality, hdop]
    : ["", time, "", "", "", "none", ""];
}

export function readNmea(text: Buffer, file: string): Table {
  if (text.length > MAX_TEXT_BYTES) throw tooLarge(THE_FILE, MAX_TEXT_BYTES, { file });
  const rows = rowsIn(text.toString("latin1"));
  const fixes = rows.filter((row) => "clockMs" in row);
  fillDays(fixes);
  function* cells(): Generator<[number, string[]]> {
    for (const row of rows) yield [row.line, "damaged" in row ? [row.damaged] : cellsOf(row)];
  }
  const absent = [!fixes.some(({ knots }) => knots) && "speed (kn)", !fixes.some(({ hdop }) => hdop) && "hdop"];
  const headings = HEADINGS.map((heading) => (absent.includes(heading) ? "" : heading));
  const described = phrase("NMEA, one row for each fix", "NMEA, una fila por posición");
  return {
    file,
    format: "NMEA",
    described,
    grid: gridOf(cells(), file),
    headings,
    headerRow: -1,
    decimal: ".",
    keyed: true,
  };
}
