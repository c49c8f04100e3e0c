/** The units that a file may use, each with its size in the first unit of its quantity. */
const QUANTITIES: Record<string, number>[] = [
  { "km/h": 1, mph: 1.609344, "m/s": 3.6, "cm/s": 0.036, "mm/s": 0.0036, kn: 1.852 },
  { m: 1, km: 1000, hm: 100, dm: 0.1, cm: 0.01, mm: 0.001, mi: 1609.344, yd: 0.9144, ft: 0.3048 },
  { kPa: 1, "kg/cm²": 98.0665, bar: 100, mbar: 0.1, psi: 6.894757293168, MPa: 1000, Pa: 0.001 },
  { "‰": 1, "%": 10 },
  { "°": 1 },
  { s: 1, ms: 0.001, min: 60 },
];

const SPELLINGS: Record<string, string> = {
  "km/h": "kmh kph kmph km/hr km/hora kms/h",
  mph: "mi/h miles/h",
  "m/s": "mps m/seg",
  "cm/s": "cmps",
  kn: "kt kts knots nudos",
  m: "metres meters metros mts mtrs mtr",
  km: "kms kilometres kilometers kilometros",
  mi: "mile miles millas",
  yd: "yards",
  ft: "feet pies",
  "kg/cm²": "kg/cm2 kgf/cm2 kp/cm2 kgcm2 kg/cm^2",
  bar: "bars bares",
  "‰": "permil permille mm/m milesimas",
  "%": "percent pct",
  "°": "deg degrees grados º",
  s: "sec secs seconds seg segundos",
  ms: "millis milliseconds milisegundos",
  min: "minutes minutos",
};

const plain = (text: string): string =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\s.\p{M}]/gu, "")
    .replace(/[_-]/g, "/");

const UNITS = new Map(
  QUANTITIES.flatMap(Object.keys).flatMap((unit) =>
    [unit, ...(SPELLINGS[unit]?.split(" ") ?? [])].map((spelling) => [plain(spelling), unit] as const),
  ),
);

/** The unit that a text names, in its usual spelling: "KPH" gives "km/h". */
export function unitNamed(text: string): string | undefined {
  return UNITS.get(plain(text));
}

/** The units that can be converted to this one, itself included. */
export function unitsLike(unit: string): string[] {
  return Object.keys(QUANTITIES.find((sizes) => Object.hasOwn(sizes, unit)) ?? {});
}

/** What to multiply by to convert, or undefined when the two measure different things. */
export function unitFactor(from: string, to: string): number | undefined {
  const sizes = QUANTITIES.find((quantity) => Object.hasOwn(quantity, from) && Object.hasOwn(quantity, to));
  return sizes && sizes[from] / sizes[to];
}
