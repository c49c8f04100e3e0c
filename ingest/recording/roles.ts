/** Which column is which: by the profile, by a channel's own name, or by a usual heading. */

import { remember } from "../../model/cache.ts";
import { NUMBER_CHANNELS, type NumberChannelName } from "../../model/channels.ts";
import { InputError } from "../../model/errors.ts";
import { channelInText } from "../../model/glossary/channels.ts";
import { phrase } from "../../model/phrase.ts";
import type { ColumnSettings, Profile, Role } from "../../model/profile.ts";
import { Unanswered } from "../../model/question.ts";
import { unitNamed, unitsLike } from "../../model/units.ts";
import { fold, listOf, quote, splitHeading } from "../cells/words.ts";
import { cellText, type Table } from "../table/grid.ts";
import type { Expected } from "../table/header.ts";
import { DISPENSABLE, HEADINGS, METRES_PER_HDOP } from "./headings.ts";
import { whichColumn } from "./questions.ts";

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

const meanings = new Map<string, { name: string; unit?: string }>();

/** A heading's name among the usual ones, and its unit. Every file of a recorder has the same, so they are remembered. */
function meaningOfHeading(heading: string): { name: string; unit?: string } {
  const work = () => {
    const [whole, { name, unit }] = [fold(heading), splitHeading(heading)];
    return {
      name: HEADINGS.has(whole) ? whole : name,
      unit: unit ?? (/^(mph|miles)$/.test(whole) ? unitNamed(whole) : undefined),
    };
  };
  return heading.length > 200 ? work() : remember(meanings, heading, work);
}

export const unitIn = (heading: string): string | undefined => meaningOfHeading(heading).unit;

/** "speed_min" and "brake (%)" are something else than the speed and the brake demand. */
function canBeIn(role: Role, unit: string | undefined): boolean {
  if (!unit || role === "value" || (role === "traction" && unit === "%")) return true;
  if (role === "time" || role === "date") return unit === "UTC" || unitsLike("s").includes(unit);
  return unitsLike(NUMBER_CHANNELS[role as NumberChannelName]?.unit).includes(unit);
}

const isHdop = ({ heading }: Assignment): boolean => fold(heading).endsWith("hdop");

/** Every column that could hold each role, the surest first. */
function claimsOn(headings: string[], profile: Profile): Map<Role, Assignment[]> {
  const claims = new Map<Role, Assignment[]>();
  const taken = new Set((profile.ignore ?? []).flatMap((name) => indexesOf(name, headings)));
  const stated = new Map(settingsOf(profile));
  for (const [role, { column, ...settings }] of stated) {
    if (column === undefined) continue;
    const own = indexesOf(column, headings).map((index): Assignment => {
      taken.add(index);
      const heading = headings[index];
      return { ...settings, unit: settings.unit ?? unitIn(heading), role, index, heading, by: "profile" };
    });
    claims.set(role, own);
  }
  headings.forEach((heading, index) => {
    const { name } = meaningOfHeading(heading);
    const role = HEADINGS.get(name);
    if (!role || taken.has(index) || stated.get(role)?.column || !canBeIn(role, unitIn(heading))) return;
    const { column: _, ...settings } = stated.get(role) ?? {};
    const by = name === role.replaceAll("_", "") ? "name" : "usual heading";
    const claim: Assignment = { ...settings, role, index, heading, unit: settings.unit ?? unitIn(heading), by };
    claims.set(
      role,
      [...(claims.get(role) ?? []), claim].sort((a, b) => a.by.localeCompare(b.by)),
    );
  });
  for (const claim of claims.get("fix_error") ?? []) if (isHdop(claim)) claim.scale ??= METRES_PER_HDOP;
  // An accuracy in metres says more than an HDOP.
  claims.get("fix_error")?.sort((a, b) => Number(isHdop(a)) - Number(isHdop(b)));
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

export const isDispensable = ({ role, by }: Assignment): boolean => by !== "profile" && DISPENSABLE.includes(role);

function twoColumns(first: Assignment, second: Assignment, file: string): InputError {
  const { role } = first;
  const values = { first: quote(first.heading), second: quote(second.heading), role, name: channelInText(role) };
  const problem = phrase(
    "both {first} and {second} could be the {role}",
    "tanto {first} como {second} podrían ser la columna de {name}",
    values,
  );
  if (first.heading === second.heading) {
    return new InputError(problem, phrase("Rename one of them.", "Cambie el encabezado de una de ellas."), { file });
  }
  const remedy = phrase("Choose in a profile, as columns: {example}.", "Elija una en el perfil del registrador.", {
    example: `{ ${role}: ${values.first} }`,
  });
  return new Unanswered(problem, remedy, { file }, whichColumn(role, [first.heading, second.heading]));
}

/** Investigators print the balises under the heading ASFA, which elsewhere says whether it is switched on. */
function holdsBalises({ grid, headerRow }: Table, column: number): boolean {
  for (let row = headerRow + 1, seen = 0; row < grid.rows && seen < 20; row++) {
    const text = cellText(grid, row, column);
    if (/^L ?\d/i.test(text)) return true;
    if (text) seen++;
  }
  return false;
}

/** Gives each role its column. Refuses where two columns could be it, or the profile names one that is not there. */
export function assignRoles(table: Table, profile: Profile): Assignments {
  const { headings, file } = table;
  const assignments: Assignments = {};
  const named = new Map(settingsOf(profile));
  for (const [role, [first, second]] of claimsOn(headings, profile)) {
    if (!first) {
      const values = { heading: quote(named.get(role)?.column ?? ""), role, name: channelInText(role) };
      throw new Unanswered(
        phrase(
          "there is no column {heading}, which the profile gives for {role}",
          "no existe la columna {heading}, que el perfil indica para {name}",
          values,
        ),
        phrase("The columns are {list}.", "Las columnas son {list}.", { list: listOf(headings) }),
        { file },
        whichColumn(role, headings),
      );
    }
    if (second?.by === first.by && !isDispensable(first)) throw twoColumns(first, second, file);
    assignments[role] = first;
  }
  const { asfa, ...others } = assignments;
  if (!asfa || asfa.by === "profile" || others.event || !holdsBalises(table, asfa.index)) return assignments;
  return { ...others, event: { ...asfa, role: "event", by: "usual heading" } };
}
