/** Whose rows are these? Sorts the rows of a recording by vehicle, and by run or train. */
import { type Samples, type TextColumn, takeSamples } from "../../model/samples.ts";
import { heldCodes, rowNumbers } from "../draft/columns.ts";

const IDENTITY = ["vehicle", "train", "run"] as const;

/** An empty cell is the vehicle last seen with this row's run or train, or else that of the row above. */
function filledVehicles(vehicle: TextColumn, service: TextColumn | undefined): Uint32Array {
  const codes = vehicle.codes.slice();
  const lastOfService = new Uint32Array(service?.values.length ?? 1);
  let above = codes.find((code) => code !== 0) ?? 0;
  for (let i = 0; i < codes.length; i++) {
    const own = service?.codes[i] ?? 0;
    codes[i] ||= lastOfService[own] || above;
    above = codes[i];
    if (own) lastOfService[own] = above;
  }
  return codes;
}

/** An empty cell is the last value of its own vehicle. Rows just before the first value take that one. */
function filledPerVehicle(text: TextColumn, { time, vehicle }: Samples, idleMs: number): Uint32Array {
  const codes = vehicle ? text.codes.slice() : heldCodes(text.codes);
  const last = new Uint32Array(vehicle?.values.length ?? 1);
  for (let i = 0; vehicle && i < codes.length; i++) {
    codes[i] ||= last[vehicle.codes[i]];
    last[vehicle.codes[i]] = codes[i];
  }
  const next = new Uint32Array(last.length);
  for (let i = codes.length - 1; i >= 0; i--) {
    const owner = vehicle?.codes[i] ?? 0;
    if (next[owner] && Math.abs(time[next[owner]] - time[i]) <= idleMs) codes[i] ||= codes[next[owner]];
    next[owner] = i;
  }
  return codes;
}

/** The same rows with their empty `vehicle`, `train` and `run` cells filled. */
export function withIdentities(samples: Samples, idleMs: number): Samples {
  const sparse = IDENTITY.filter((name) => samples[name]?.codes.includes(0));
  if (sparse.length === 0) return samples;
  const last = samples.length - 1;
  // A log that was written on change and then listed newest first names each train below its rows.
  const namedBelow = sparse.every((name) => !samples[name]?.codes[0] && samples[name]?.codes[last]);
  if (namedBelow && samples.time[0] > samples.time[last]) {
    const backwards = rowNumbers(samples.length).reverse();
    return takeSamples(withIdentities(takeSamples(samples, backwards), idleMs), backwards);
  }
  const filled = { ...samples };
  for (const name of sparse) {
    const text = samples[name] as TextColumn;
    const codes =
      name === "vehicle" ? filledVehicles(text, samples.run ?? samples.train) : filledPerVehicle(text, filled, idleMs);
    filled[name] = { codes, values: text.values };
  }
  return filled;
}

function varies(text: TextColumn | undefined): text is TextColumn {
  if (!text || text.values.length < 2) return false;
  // Memory that equals itself one row on holds one value.
  const { buffer, byteOffset, byteLength } = text.codes;
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  return byteLength > 4 && bytes.compare(bytes, 0, byteLength - 4, 4) !== 0;
}

/** One part for each vehicle and run, or vehicle and train, each in file order. Identities must be filled. */
export function groupsOf(samples: Samples): Samples[] {
  const { vehicle, train, run, length } = samples;
  if (![vehicle, train, run].some(varies)) return [samples];
  const groupOfKey = new Map<number, number>();
  const groupOfRow = new Uint32Array(length);
  const sizes: number[] = [];
  const runs = run?.values.length ?? 1;
  const services = runs + (train?.values.length ?? 1);
  for (let i = 0, lastKey = -1, group = 0; i < length; i++) {
    const key = (vehicle?.codes[i] ?? 0) * services + (run?.codes[i] || runs + (train?.codes[i] ?? 0));
    if (key !== lastKey) group = groupOfKey.get(key) ?? groupOfKey.set(key, sizes.push(0) - 1).size - 1;
    lastKey = key;
    groupOfRow[i] = group;
    sizes[group]++;
  }
  const rows = sizes.map((size) => new Uint32Array(size));
  for (let i = length - 1; i >= 0; i--) rows[groupOfRow[i]][--sizes[groupOfRow[i]]] = i;
  return rows.map((own) => takeSamples(samples, own));
}
