/** A line from track that is drawn without kilometres: OpenStreetMap's ways, a GPX file or a recorded journey. */
import { InputError } from "../../model/errors.ts";
import type { Line } from "../../model/line.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import {
  disagreements,
  geometryOf,
  locator,
  POST_REACH_M,
  type Post,
  postsOn,
  senseOf,
  soundPosts,
} from "./kilometres.ts";
import { type Landmark, type Point, roundedKm, type Way } from "./material.ts";
import { metresBetween, Polyline } from "./polyline.ts";
import { type CourseStep, courseThrough } from "./way-graph.ts";

const NOTABLE_HOLE_M = 100;
const NOTABLE_LOOSE_END_KM = 3;
const WAY_REACH_M = 100;

const OWN_KILOMETRES = phrase(
  "No kilometre is known on the track, so they are counted from 0 at one end. They are not the railway's own: add two known kilometre points before you use LTVs or orders with this line.",
  "No se conoce ningún kilómetro del trazado, así que se cuentan desde 0 en un extremo. No son los oficiales: añada dos puntos kilométricos conocidos antes de usar LTV o telefonemas con esta línea.",
);

type Mark = Landmark & { pk: number; point: Point };
const isMark = (it: Landmark): it is Mark => it.pk !== undefined && it.point !== undefined;

export function courseOf(ways: Way[], landmarks: Landmark[]): CourseStep[] {
  const drawn = ways.map(({ points }) => new Polyline(points));
  const marks = landmarks.filter(isMark).sort((a, b) => a.pk - b.pk);
  const onTrack = ({ point }: Mark): boolean => drawn.some((track) => track.nearest(point, POST_REACH_M));
  const [lowest, highest] = [marks.find(onTrack), marks.findLast(onTrack)];
  return courseThrough(ways, lowest && highest && [lowest.point, highest.point]);
}

function looseEnds(geometry: Line["geometry"], posts: Post[]): Sentence[] {
  const ends = [
    [geometry[0].pk, posts[0].pk],
    [posts[posts.length - 1].pk, geometry[geometry.length - 1].pk],
  ];
  return ends
    .filter(([from, to]) => to - from > NOTABLE_LOOSE_END_KM)
    .map(([from, to]) =>
      phrase(
        "From km {from} to {to} no kilometre is known, so they are carried on by the drawn length.",
        "Del km {from} al {to} no se conoce ningún kilómetro, así que se prolongan con la longitud del trazado.",
        { from: roundedKm(from), to: roundedKm(to) },
      ),
    );
}

/** `needsPosts` when other files give limits by kilometre, which would otherwise land in the wrong place. */
export function geometryFromCourse(
  id: string,
  course: CourseStep[],
  landmarks: Landmark[],
  needsPosts: boolean,
): { geometry: Line["geometry"]; remarks: Sentence[] } {
  const points = course.map(({ point }) => point);
  const sense = senseOf(postsOn(new Polyline(points), landmarks));
  const track = new Polyline(sense < 0 ? points.toReversed() : points);
  const posts = postsOn(track, landmarks);
  if (sense === 0 && (needsPosts || posts.length > 0)) {
    throw new InputError(
      phrase(
        "The track of line {id} needs two known kilometres within {metres} m of it, and has {count}",
        "El trazado de la línea {id} necesita dos kilómetros conocidos a menos de {metres} m de él, y tiene {count}",
        { id, metres: POST_REACH_M, count: new Set(posts.map(({ pk }) => pk)).size },
      ),
      phrase(
        "Add a table with the columns pk, lat and lon, and a row for each place whose kilometre you know.",
        "Añada una tabla con las columnas PK, latitud y longitud, y una fila por cada lugar cuyo kilómetro conozca.",
      ),
    );
  }
  const { sound, stray } = soundPosts(sense === 0 ? [{ alongM: 0, pk: 0 }] : posts);
  const geometry = geometryOf(track, sound);
  const locate = locator(geometry);
  const holes = course.flatMap(({ way, point }, k) => {
    const metres = k > 0 && !way ? Math.round(metresBetween(course[k - 1].point, point)) : 0;
    if (metres < NOTABLE_HOLE_M) return [];
    return phrase(
      "The drawing has a hole of {metres} m near km {pk}, which is bridged by a straight line.",
      "El trazado tiene un hueco de {metres} m cerca del km {pk}, que se salva con una recta.",
      { metres, pk: locate(point, WAY_REACH_M)?.pk ?? "?" },
    );
  });
  const far = landmarks.filter(isMark).filter(({ point, line }) => line && !track.nearest(point, POST_REACH_M));
  const remarks = [
    ...(sense === 0 ? [OWN_KILOMETRES] : []),
    ...far.map(({ pk }) =>
      phrase(
        "The point for km {pk} lies over {metres} m from the track, and was not used.",
        "El punto del km {pk} queda a más de {metres} m del trazado, y no se usó.",
        { pk, metres: POST_REACH_M },
      ),
    ),
    ...stray.map(({ pk }) =>
      phrase(
        "The point for km {pk} is out of step with its neighbours, and was not used.",
        "El punto del km {pk} no concuerda con sus vecinos, y no se usó.",
        { pk: roundedKm(pk) },
      ),
    ),
    ...holes,
    ...(sense === 0 ? [] : looseEnds(geometry, sound)),
    ...disagreements(sound),
  ];
  return { geometry, remarks };
}

/** The limits and tunnels that the ways of a course are tagged with. Nobody vouches for them, so the limits are unofficial. */
export function tagsAlong(course: CourseStep[], geometry: Line["geometry"]): Pick<Line, "speeds" | "tunnels"> {
  const locate = locator(geometry);
  const found: Pick<Line, "speeds" | "tunnels"> = { speeds: [], tunnels: [] };
  for (let first = 1, last = 1; first < course.length; first = ++last) {
    const { way, forward } = course[first];
    while (last + 1 < course.length && course[last + 1].way === way) last++;
    const [start, end] = [first - 1, last].map((k) => locate(course[k].point, WAY_REACH_M)?.pk);
    if (!way || start === undefined || end === undefined || start === end) continue;
    const span = { from: Math.min(start, end), to: Math.max(start, end) };
    if (way.tunnel) found.tunnels.push(span);
    const [rising, falling] = (forward === start < end ? way.limitsKmh : way.limitsKmh?.toReversed()) ?? [];
    const add = (limit: number | undefined, direction?: "increasing" | "decreasing"): void => {
      if (limit !== undefined) found.speeds.push({ ...span, limit, direction, source: way.source, unofficial: true });
    };
    add(rising, rising === falling ? undefined : "increasing");
    if (rising !== falling) add(falling, "decreasing");
  }
  return {
    speeds: found.speeds.sort((a, b) => a.from - b.from),
    tunnels: found.tunnels.sort((a, b) => a.from - b.from),
  };
}
