/** Where the fixes say that the train was on a track that no file has, though one that a file has is near. */
import type { Foot } from "./geometry.ts";

export interface Probe {
  row: number;
  feet: Foot[];
  /** How far off the fix itself may be. */
  errorM: number;
}

// Our defaults.
/** A train is on a line while its fixes are this close to where the line's geometry allows the track to be. */
const ON_LINE_M = 40;
/** Fewer probes than this, which are 100 m apart or more, are a line that is only crossed, or a moment's bad reception. */
const FEWEST_PROBES = 5;

const isNear = ({ feet, errorM }: Probe): boolean => feet.some(({ offM, sideM }) => offM <= ON_LINE_M + sideM + errorM);

/**
 * The probes, in groups, that are on no known line. A line that was named may simply be drawn a little to one side,
 * so with `named` only a stretch that leads right away from it counts.
 */
export function astrayAmong(probes: Probe[], named: boolean): Probe[][] {
  const groups: { near: boolean; probes: Probe[] }[] = [];
  for (const probe of probes) {
    const near = isNear(probe);
    if (groups.at(-1)?.near === near) groups[groups.length - 1].probes.push(probe);
    else groups.push({ near, probes: [probe] });
  }
  const leaves = (k: number): boolean => {
    const { near = true, probes = [] } = groups[k] ?? {};
    return !near && probes.length >= FEWEST_PROBES && (!named || probes.some(({ feet }) => feet.length === 0));
  };
  const astray: Probe[][] = [];
  groups.forEach(({ near, probes }, k) => {
    const crossed = near && probes.length < FEWEST_PROBES && leaves(k - 1) && leaves(k + 1);
    if (crossed || (leaves(k) && astray.at(-1)?.at(-1) === groups[k - 1]?.probes.at(-1) && k > 0))
      astray[astray.length - 1].push(...probes);
    else if (leaves(k)) astray.push([...probes]);
  });
  return astray;
}
