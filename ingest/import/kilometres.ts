/** Ties a drawn line to its kilometres, from the points whose kilometre is known. */
import type { Line } from "../../model/line.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";
import { type Landmark, type Point, roundedKm } from "./material.ts";
import { interpolate, Polyline } from "./polyline.ts";

/** A point further than this from the track is on another one. */
export const POST_REACH_M = 300;
const THINNING_M = 2;
/** Marked and drawn distance may differ by this much, and by this share, before it is worth telling. */
const USUAL_DIFFERENCE = { metres: 150, share: 0.02 };
/** A point that is this far out of step with its neighbours is a slip of the pen. */
const STRAY_M = 600;

export interface Post {
  alongM: number;
  pk: number;
}

export function postsOn(track: Polyline, landmarks: Landmark[]): Post[] {
  const posts = landmarks.flatMap(({ pk, point }) => {
    const near = point && track.nearest(point, POST_REACH_M);
    return near && pk !== undefined ? [{ alongM: near.alongM, pk }] : [];
  });
  return posts.sort((a, b) => a.alongM - b.alongM);
}

/** 1 when the kilometres rise as the track is drawn, -1 when they fall, and 0 when the posts do not tell. */
export function senseOf(posts: Post[]): number {
  return Math.sign(posts.reduce((sum, { pk }, k) => sum + (k > 0 ? Math.sign(pk - posts[k - 1].pk) : 0), 0));
}

/** The posts that agree with their neighbours, and the others. The kilometres must rise as the track is drawn. */
export function soundPosts(posts: Post[]): { sound: Post[]; stray: Post[] } {
  const offsetsM = posts.map(({ pk, alongM }) => pk * 1000 - alongM);
  const [sound, stray]: Post[][] = [[], []];
  posts.forEach((post, k) => {
    const first = Math.max(0, Math.min(k - 1, posts.length - 3));
    const usualM = offsetsM.slice(first, first + 3).sort((a, b) => a - b)[1];
    const last = sound.at(-1);
    if (posts.length > 2 && Math.abs(offsetsM[k] - usualM) > STRAY_M) stray.push(post);
    else if (!last || (post.pk > last.pk && post.alongM > last.alongM)) sound.push(post);
    else if (last.pk - post.pk > STRAY_M / 1000) stray.push(post);
  });
  return { sound, stray };
}

/** Says where the distance drawn between two posts is not that between their kilometres. */
export function disagreements(posts: Post[]): Sentence[] {
  return posts.slice(1).flatMap((post, k) => {
    const [drawn, marked] = [Math.round(post.alongM - posts[k].alongM), Math.round((post.pk - posts[k].pk) * 1000)];
    if (Math.abs(drawn - marked) <= Math.max(USUAL_DIFFERENCE.metres, USUAL_DIFFERENCE.share * marked)) return [];
    return phrase(
      "From km {from} to {to} the kilometres make {marked} m and the drawing {drawn} m. The difference is spread over that stretch.",
      "Del km {from} al {to} los kilómetros suman {marked} m y el trazado {drawn} m. La diferencia se reparte en ese tramo.",
      { from: roundedKm(posts[k].pk), to: roundedKm(post.pk), marked, drawn },
    );
  });
}

export function geometryOf(track: Polyline, posts: Post[]): Line["geometry"] {
  const [alongM, pks] = [posts.map((post) => post.alongM), posts.map((post) => post.pk)];
  return track.thinned(alongM, THINNING_M).map((vertex) => ({
    pk: Number(interpolate(alongM, pks, vertex.alongM, 0.001).toFixed(4)),
    lat: Number(vertex.point[1].toFixed(6)),
    lon: Number(vertex.point[0].toFixed(6)),
  }));
}

/** Finds the kilometre of a point near a line's geometry. */
export function locator(
  geometry: Line["geometry"],
): (point: Point, withinM: number) => { pk: number; offM: number } | undefined {
  if (geometry.length < 2) return () => undefined;
  const track = new Polyline(geometry.map(({ lat, lon }): Point => [lon, lat]));
  const pks = geometry.map(({ pk }) => pk);
  return (point, withinM) => {
    const near = track.nearest(point, withinM);
    return near && { pk: roundedKm(interpolate(track.alongM, pks, near.alongM)), offM: near.offM };
  };
}
