/** OpenStreetMap's railways, as Overpass gives them in JSON or XML, or as GeoJSON with the same tags. */
import { parsePk } from "../cells/number.ts";
import { walkXml } from "../table/xml.ts";
import { isPoint, type Landmark, type Material, type Point, type Way } from "./material.ts";

type Tags = Record<string, string | undefined>;

export interface OsmElement {
  type: string;
  id: number | string;
  tags?: Tags;
  lat?: number;
  lon?: number;
  nodes?: (number | string)[];
  geometry?: ({ lat: number; lon: number } | null)[];
  members?: { type: string; ref: number | string; geometry?: OsmElement["geometry"] }[];
}

const KMH_A_MPH = 1.609344;

/** Of several limits, for different kinds of train, the highest: it accuses nobody wrongly. */
function limitOf(tag: string | undefined): number | undefined {
  const limits = String(tag ?? "")
    .split(/[;|]/)
    .map((part) => Number.parseFloat(part) * (/mph/.test(part) ? KMH_A_MPH : 1))
    .filter((kmh) => kmh > 0 && kmh <= 600);
  return limits.length > 0 ? Math.round(Math.max(...limits)) : undefined;
}

function landmarkOf(tags: Tags, point: Point): Landmark[] {
  const pk = parsePk(String(tags["railway:position:exact"] ?? tags["railway:position"] ?? "").split(";")[0]);
  const name = /^(station|halt|stop)$/.test(tags.railway ?? "") ? tags.name?.slice(0, 200) : undefined;
  return [...(Number.isNaN(pk) ? [] : [{ pk, point, post: true }]), ...(name ? [{ name, point }] : [])];
}

export function osmElementsOfXml(text: string, file: string): OsmElement[] {
  const elements: OsmElement[] = [];
  walkXml(text, file, {
    open(name, { id, lat, lon, ref, k, v, type }) {
      const [element, at] = [elements.at(-1), { lat: Number(lat), lon: Number(lon) }];
      if (/^(node|way|relation)$/.test(name))
        elements.push({ type: name, id, ...at, tags: {}, nodes: [], members: [] });
      else if (element?.tags && name === "tag" && k !== "__proto__") element.tags[k] = v;
      else if (name === "member") element?.members?.push({ type, ref });
      else if (element && name === "nd" && element.type === "way") {
        element.nodes?.push(ref);
        if (lat) element.geometry = [...(element.geometry ?? []), at];
      }
    },
  });
  return elements;
}

export function readOsm(elements: OsmElement[]): Partial<Material> {
  const ofType = (type: string): OsmElement[] => elements.filter((element) => element?.type === type);
  const nodes = new Map(ofType("node").map(({ id, lon, lat }) => [String(id), [lon, lat]]));
  const routes = ofType("relation").filter(({ tags }) => /^(railway|tracks)$/.test(tags?.route ?? ""));
  const members = routes.flatMap(({ members = [], tags }) =>
    members.filter(({ type }) => type === "way").map((member) => ({ ...member, line: tags?.ref })),
  );
  const lines = new Map(members.map(({ ref, line }) => [String(ref), line]));
  const listed = new Set(ofType("way").map(({ id }) => String(id)));
  // `out geom` draws a relation's members without listing them as ways.
  const unlisted = members
    .filter(({ ref }) => !listed.has(String(ref)))
    .map(({ ref, geometry }) => ({ type: "way", id: ref, geometry }));
  const ways = [...ofType("way"), ...unlisted].flatMap(
    ({ id, tags = {}, geometry, nodes: refs = [] }: OsmElement): Way[] => {
      const points = (geometry?.map((it) => [it?.lon, it?.lat]) ?? refs.map((ref) => nodes.get(String(ref)))).filter(
        isPoint,
      );
      const isTrack = tags.railway
        ? /^(rail|narrow_gauge|light_rail|subway)$/.test(tags.railway)
        : lines.has(String(id));
      if (!isTrack || points.length < 2) return [];
      const [forward, backward] = ["forward", "backward"].map((way) =>
        limitOf(tags[`maxspeed:${way}`] ?? tags.maxspeed),
      );
      return [
        {
          line: lines.get(String(id)) ?? (routes.length > 0 ? undefined : tags.ref?.toString().split(";")[0]),
          points,
          source: `OpenStreetMap, way ${id}`.slice(0, 200),
          limitsKmh: [forward, backward],
          tunnel: tags.tunnel === "yes",
          minor: Boolean(tags.service),
        },
      ];
    },
  );
  const landmarks = ofType("node").flatMap(({ tags, lon, lat }) => {
    const point = [lon, lat];
    return tags && isPoint(point) ? landmarkOf(tags, point) : [];
  });
  // Beside ways that name their line, those that do not are sidings and other people's track.
  return { ways: ways.some(({ line }) => line) ? ways.filter(({ line }) => line) : ways, landmarks };
}
