/** Which column is which: by the profile, by a channel's own name, or by a usual heading. */
import { NUMBER_CHANNELS, type NumberChannelName } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import { type ColumnSettings, type Profile, ROLES, type Role } from "../../model/profile.ts";
import { unitNamed, unitsLike } from "../../model/units.ts";
import { fold, glossary, listOf, quote, splitHeading } from "../cells/words.ts";
import type { Table } from "../table/grid.ts";
import type { Expected } from "../table/header.ts";

// No plain "limit" or "límite" here: such a column is as often another tool's opinion as the cab's display.
const SPELLINGS: Partial<Record<Role, string>> = {
  time: "timestamp, date time, date and time, logging time, log time, local time, gps time, event time, utc, utc time, hora, hora local, fecha hora, fecha y hora, tiempo, instante, marca de tiempo",
  date: "day, fecha, día",
  speed:
    "velocity, vel, spd, train speed, actual speed, gps speed, velocidad, velocidad real, vel real, v real, velocidad tren, km/h, kph, mph",
  pk: "km, kp, kilometre, kilometer, kilometre point, kilometer point, chainage, punto kilométrico, kilómetro",
  odometer:
    "odo, distance, dist, total distance, miles, odómetro, distancia, distancia recorrida, espacio, espacio recorrido, recorrido",
  lat: "latitude, latitud",
  lon: "lng, longitude, longitud",
  cab_limit: "permitted speed, velocidad límite, vel límite, velocidad permitida, límite en cabina, límite cabina",
  cab_target: "target speed, velocidad meta, velocidad objetivo",
  asfa_selector: "selector ASFA",
  asfa_type: "tipo ASFA",
  asfa_mode: "modo ASFA",
  asfa_vc: "vel cont, velocidad de control",
  asfa_if: "vel IF, velocidad de intervención",
  brake_pipe:
    "brake pipe pressure, TFA, presión TFA, tubería de freno, presión tubería de freno, presión tubería freno",
  main_reservoir: "main reservoir pressure, TDP, presión TDP, depósito principal, depósitos principales",
  regime: "régimen, bloqueo",
  movement: "movimiento, tipo de marcha",
  reverser: "inversor",
  propelling: "empujando",
  protection: "protección, sistema de protección",
  brake: "freno",
  breaker: "circuit breaker, main breaker, disyuntor",
  doors: "puertas",
  vigilance: "hombre muerto, vigilancia",
  visibility: "visibilidad",
  run: "run id, journey, trip, viaje, circulación",
  train: "train number, train no, train id, tren, nº tren, nº de tren, número de tren, num tren",
  vehicle: "vehicle id, vehicle number, loco, loco no, locomotive, unit number, device id, vehículo, locomotora, rama",
  driver: "driver id, maquinista, conductor",
  line: "line id, línea, cod línea",
  track: "vía",
  event: "evento, suceso, baliza, balise",
  aspect: "signal aspect, aspecto, indicación",
  variable: "parameter, channel, parámetro, canal",
  value: "valor",
  unit: "units, unidad, unidades",
};
const HEADINGS = glossary(ROLES, SPELLINGS);
const WAYS_TO_SPEED: Role[] = ["speed", "pk", "odometer", "lat", "event", "variable"];

/** One column and what it holds. */
export interface Assignment extends Omit<ColumnSettings, "column"> {
  role: Role;
  index: number;
  heading: string;
  by: "profile" | "name" | "usual heading";
}

export type Assignments = Partial<Record<Role, Assignment>>;

function settingsOf(profile: Profile): [Role, ColumnSettings][] {
  return Object.entries(profile.columns ?? {}).map(([role, given]) => [
    role as Role,
    typeof given === "string" ? { column: given } : given,
  ]);
}

/** The columns that a profile's name stands for: as written, else in any case, else without the unit. */
function indexesOf(name: string, headings: string[]): number[] {
  const tests = [
    (heading: string) => heading === name,
    (heading: string) => fold(heading) === fold(name),
    (heading: string) => splitHeading(heading).name === fold(name),
  ];
  for (const test of tests) {
    const found = headings.flatMap((heading, index) => (test(heading) ? [index] : []));
    if (found.length > 0) return found;
  }
  return [];
}

function unitIn(heading: string): string | undefined {
  return splitHeading(heading).unit ?? (/^(mph|miles)$/.test(fold(heading)) ? unitNamed(fold(heading)) : undefined);
}

/** "speed_min" and "brake (%)" are something else than the speed and the brake demand. */
function canBeIn(role: Role, unit: string | undefined): boolean {
  if (!unit || role === "value") return true;
  if (role === "time" || role === "date") return unit === "UTC" || unitsLike("s").includes(unit);
  return unitsLike(NUMBER_CHANNELS[role as NumberChannelName]?.unit).includes(unit);
}

/** Every column that could hold each role, the surest first. */
function claimsOn(headings: string[], profile: Profile): Map<Role, Assignment[]> {
  const claims = new Map<Role, Assignment[]>();
  const taken = new Set((profile.ignore ?? []).flatMap((name) => indexesOf(name, headings)));
  for (const [role, { column, ...settings }] of settingsOf(profile)) {
    const own = indexesOf(column, headings).map((index): Assignment => {
      taken.add(index);
      const heading = headings[index];
      return { ...settings, unit: settings.unit ?? unitIn(heading), role, index, heading, by: "profile" };
    });
    claims.set(role, own);
  }
  headings.forEach((heading, index) => {
    const name = HEADINGS.has(fold(heading)) ? fold(heading) : splitHeading(heading).name;
    const role = HEADINGS.get(name);
    if (!role || taken.has(index) || profile.columns?.[role] || !canBeIn(role, unitIn(heading))) return;
    const claim: Assignment = {
      role,
      index,
      heading,
      unit: unitIn(heading),
      by: name === fold(role) ? "name" : "usual heading",
    };
    claims.set(
      role,
      [...(claims.get(role) ?? []), claim].sort((a, b) => a.by.localeCompare(b.by)),
    );
  });
  const has = (role: Role): boolean => Boolean(claims.get(role)?.length);
  const drop = (role: Role): unknown => claims.get(role)?.[0]?.by !== "profile" && claims.delete(role);
  // Without a latitude, "longitud" is a length.
  if (has("lon") && !has("lat")) drop("lon");
  if (!has("variable") || !has("value") || (has("speed") && claims.get("variable")?.[0].by === "usual heading")) {
    // Outside a table of variables, "unidad" is a train unit.
    const units = claims.get("unit")?.filter(({ heading }) => /^(unit|unidad)$/.test(fold(heading))) ?? [];
    if (units.length > 0 && !has("vehicle"))
      claims.set("vehicle", [{ ...units[0], role: "vehicle", by: "usual heading" }]);
    for (const role of ["variable", "value", "unit"] as const) if (has(role)) drop(role);
  }
  return claims;
}

/** What to look for in a file that this profile describes. */
export function expectedOf(profile: Profile): Expected {
  const { sheet, separator, header } = profile;
  return {
    sheet,
    separator,
    header,
    recognise(headings) {
      const roles = [...claimsOn(headings, profile)].flatMap(([role, claims]) => (claims.length > 0 ? [role] : []));
      const timed = roles.includes("time") || roles.includes("date");
      return { known: roles.length, enough: timed && WAYS_TO_SPEED.some((role) => roles.includes(role)) };
    },
  };
}

/** The surest column for each role, refusing nothing. */
export function guessRoles(headings: string[], profile: Profile): Assignments {
  return Object.fromEntries(
    [...claimsOn(headings, profile)].flatMap(([role, [first]]) => (first ? [[role, first]] : [])),
  );
}

/** Gives each role its column. Refuses where two columns could be it, or the profile names one that is not there. */
export function assignRoles({ headings, file }: Table, profile: Profile): Assignments {
  const assignments: Assignments = {};
  const named = new Map(settingsOf(profile));
  for (const [role, [first, second]] of claimsOn(headings, profile)) {
    if (!first) {
      const problem = `there is no column ${quote(named.get(role)?.column ?? "")}, which the profile gives for ${role}`;
      throw new InputError(problem, `The columns are ${listOf(headings)}.`, { file });
    }
    if (second?.by === first.by) {
      const same = first.heading === second.heading;
      const remedy = same
        ? "Rename one of them."
        : `Choose in a profile, as columns: { ${role}: ${quote(first.heading)} }.`;
      throw new InputError(`both ${quote(first.heading)} and ${quote(second.heading)} could be the ${role}`, remedy, {
        file,
      });
    }
    assignments[role] = first;
  }
  return assignments;
}
