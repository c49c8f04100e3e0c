/** One line from all that the files say of it. */
import { groupBy } from "../../model/group.ts";
import { type Line, lineSchema } from "../../model/line.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { validate } from "../../model/validate.ts";
import { fold } from "../cells/words.ts";
import { lineFromSections } from "./from-sections.ts";
import { courseOf, geometryFromCourse, tagsAlong } from "./from-ways.ts";
import type { PlacedLine } from "./junctions.ts";
import { locator } from "./kilometres.ts";
import type { Landmark, Material } from "./material.ts";
import { isSpanish } from "./spain.ts";

const STATION_REACH_M = 200;
/** Two names this close are one station. */
const SAME_STATION_KM = 0.3;
const DEFAULT_ZONE = "Europe/Madrid";

export interface LineSettings {
  timezone?: string;
  rulebook?: string;
}

/** A station whose kilometre is in one file and whose coordinates are in another ties the two together. */
function withNamesakes(landmarks: Landmark[]): Landmark[] {
  const named = groupBy(landmarks, ({ name }) => fold(name ?? ""));
  return landmarks.map((it) => {
    const namesakes = it.name && !it.point ? named.get(fold(it.name)) : undefined;
    const point = namesakes?.find((other) => other.pk === undefined)?.point;
    return point ? { ...it, point } : it;
  });
}

function stationsOf(line: Line, landmarks: Landmark[], places: PlacedLine["places"]): Line["stations"] {
  const locate = locator(line.geometry);
  const stations = line.stations.map((station) => ({ ...station }));
  const add = ({ name, code, point, pk: stated }: Landmark): void => {
    const pk = stated ?? places.find((it) => it.code === code)?.pk ?? (point && locate(point, STATION_REACH_M)?.pk);
    if (!name || pk === undefined) return;
    const near = (it: { pk: number }): boolean => Math.abs(it.pk - pk) < SAME_STATION_KM;
    const same = stations.find(
      (it) => (code && it.code === code) || (near(it) && (stated === undefined || fold(it.name) === fold(name))),
    );
    if (!same) stations.push({ name, pk, code });
    else same.code ??= code;
  };
  for (const it of landmarks) if (!it.post && it.pk !== undefined) add(it);
  for (const it of landmarks) if (!it.post && it.pk === undefined) add(it);
  // Adif's codes of five digits are stations. Those with a letter are junctions and limits.
  for (const { code } of places) if (/^\d{5}$/.test(code)) add({ name: code, code });
  if (stations.length === 0) landmarks.filter(({ post }) => post).forEach(add);
  return stations.sort((a, b) => a.pk - b.pk);
}

function chooseRulebook(line: Line, zoneGiven: boolean): { rulebook: string; remark: Sentence } {
  if (!isSpanish(line)) {
    const remark = phrase(
      "It is not in Spain, so its rulebook is generic, which checks speed limits only. Its time zone is taken to be {zone}.",
      "No está en España, así que se le aplica el reglamento genérico, que solo comprueba límites de velocidad. Se toma {zone} como su zona horaria.",
      { zone: line.timezone ?? DEFAULT_ZONE },
    );
    return { rulebook: "generic", remark };
  }
  const remark =
    zoneGiven || line.geometry.length > 0
      ? phrase("It is in Spain, so its rulebook is rcf.", "Está en España, así que su reglamento es el RCF.")
      : phrase(
          "It is taken to be in Spain, so its rulebook is rcf.",
          "Se supone que está en España, así que su reglamento es el RCF.",
        );
  return { rulebook: "rcf", remark };
}

/** `material` holds this line's own items, and the landmarks that name no line. */
export function buildLine(
  id: string,
  material: Material,
  settings: LineSettings,
): PlacedLine & { remarks: Sentence[] } {
  const [document] = material.documents;
  const line: Line = { ...(document ?? lineSchema.parse({ id })) };
  const stated = material.speeds.flatMap(({ speeds }) => speeds);
  if (stated.length > 0) line.speeds = stated;
  line.name ??= material.speeds.find(({ name }) => name)?.name?.slice(0, 200);
  line.timezone = settings.timezone ?? line.timezone ?? DEFAULT_ZONE;

  const known = line.stations.map((station): Landmark => ({ ...station, post: true }));
  const landmarks = withNamesakes([...material.landmarks, ...known]);
  const course = material.ways.length > 0 ? courseOf(material.ways, landmarks) : undefined;
  const sectioned = material.sections.length > 0 ? lineFromSections(material.sections, landmarks) : undefined;
  const needsPosts = line.speeds.length > 0 || line.stations.length > 0;
  const drawn = sectioned ?? (course && geometryFromCourse(id, course, landmarks, needsPosts));
  const remarks = [...(drawn?.remarks ?? [])];
  const marks = landmarks.flatMap(({ line: own, pk, point }) =>
    own && point && pk !== undefined ? [{ pk, lat: point[1], lon: point[0] }] : [],
  );
  if (drawn) line.geometry = drawn.geometry;
  else if (marks.length > 1 && line.geometry.length === 0) {
    line.geometry = marks.sort((a, b) => a.pk - b.pk);
    remarks.push(
      phrase(
        "It is drawn with straight lines between its {count} kilometre points. Add its track to follow the curves.",
        "Se traza con rectas entre sus {count} puntos kilométricos. Añada su trazado para seguir las curvas.",
        { count: marks.length },
      ),
    );
  }
  if (sectioned?.breaks.length) line.kilometre_breaks = sectioned.breaks;
  for (const ends of sectioned?.breaks ?? []) {
    remarks.push(phrase("The kilometres jump from {from} to {to}.", "Los kilómetros saltan del {from} al {to}.", ends));
  }
  const tags = course && tagsAlong(course, line.geometry);
  if (tags && line.tunnels.length === 0) line.tunnels = tags.tunnels;
  if (tags && line.speeds.length === 0) line.speeds = tags.speeds;
  if (line.speeds.some(({ unofficial }) => unofficial)) {
    remarks.push(
      phrase(
        "Its limits are unofficial, so an excess over one is only an advisory.",
        "Sus límites no son oficiales, así que superar uno solo da un aviso.",
      ),
    );
  }
  const places = sectioned?.places ?? [];
  const usable = landmarks.filter(({ line: own, pk }) => own || pk === undefined);
  line.stations = stationsOf(line, usable, places);
  const chosen = settings.rulebook || document ? undefined : chooseRulebook(line, Boolean(settings.timezone));
  line.rulebook = settings.rulebook ?? chosen?.rulebook ?? line.rulebook;
  return { line: validate(lineSchema, line, id), places, remarks: chosen ? [chosen.remark, ...remarks] : remarks };
}
