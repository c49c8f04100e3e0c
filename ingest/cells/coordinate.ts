const NUMBER = String.raw`(\d{1,5}(?:[.,]\d+)?)`;
const COORDINATE = new RegExp(
  `^([-+NSEWO]?) ?${NUMBER}(?:(?: ?[°º] ?|[ :])${NUMBER}(?:(?: ?['′’] ?|[ :])${NUMBER})?)?[°º'′’"″” ]{0,3}([NSEWO]?)$`,
  "i",
);

/** Degrees and minutes in one number, as NMEA has them: 4000.54 is 40° 00.54′. NaN where the minutes reach 60. */
export function degreesOfPacked(value: number): number {
  const minutes = Math.abs(value) % 100;
  return minutes < 60 ? Math.sign(value) * (Math.floor(Math.abs(value) / 100) + minutes / 60) : Number.NaN;
}

/** A latitude or longitude as 3.7 W, 40° 00.54′ N or N40 00 32.4; or NaN. A lone number is given as it is, with its sign. */
export function parseCoordinate(text: string): number {
  const [, before, ...rest] = (text.length <= 60 && COORDINATE.exec(text)) || [];
  if (rest.length === 0 || (before && rest[3])) return Number.NaN;
  const [degrees, minutes, seconds] = rest.slice(0, 3).map((digits = "0") => Number(digits.replace(",", ".")));
  if (minutes >= 60 || seconds >= 60) return Number.NaN;
  return (/[-SWO]/i.test(before + rest[3]) ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}
