import { createHash, type Hash } from "node:crypto";
import { CODE_NAMES, NUMBER_NAMES, TEXT_NAMES } from "./channels.ts";
import { anySet, hasValues, type Samples, type TextColumn } from "./samples.ts";

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** JSON with its keys in order, so that equal values give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_key, item) =>
    item && typeof item === "object" && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

export function digestOf(value: unknown): string {
  return sha256(canonicalJson(value));
}

const canonical = new Float64Array(4096);

/** NaN has many bit patterns and zero has two; a digest must see one of each. */
function addNumbers(hash: Hash, values: Float64Array): void {
  for (let from = 0; from < values.length; from += canonical.length) {
    const count = Math.min(canonical.length, values.length - from);
    for (let i = 0; i < count; i++) {
      const value = values[from + i];
      canonical[i] = Number.isNaN(value) ? Number.POSITIVE_INFINITY : value + 0;
    }
    hash.update(canonical.subarray(0, count));
  }
}

/** The rows where the text changes, which does not depend on the dictionary's order. */
function changesOf({ codes, values }: TextColumn): (number | string)[] {
  const changes: (number | string)[] = [];
  let last = 0;
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] === last) continue;
    last = codes[i];
    changes.push(i, values[last]);
  }
  return changes;
}

/**
 * The SHA-256 of what the rows say, whatever file they came from. Channels go in by name, and empty
 * ones are left out, so that a channel added to Baliza later leaves every stored digest as it is.
 */
export function digestSamples(samples: Samples): string {
  const hash = createHash("sha256").update(`${samples.length}:`).update(samples.time);
  for (const name of NUMBER_NAMES.toSorted()) {
    const values = samples[name];
    if (hasValues(values)) addNumbers(hash.update(name), values);
  }
  for (const name of [...CODE_NAMES.toSorted(), "flags" as const]) {
    const codes = samples[name];
    if (codes && anySet(codes)) hash.update(name).update(codes);
  }
  for (const name of TEXT_NAMES.toSorted()) {
    const changes = samples[name] && changesOf(samples[name]);
    if (changes?.length) hash.update(name).update(JSON.stringify(changes));
  }
  return hash.digest("hex");
}

const runDigests = new WeakMap<Samples, string>();

/** `digestSamples` of a finished run, whose samples no longer change, so that it is worked out once. */
export function runDigestOf(samples: Samples): string {
  const digest = runDigests.get(samples) ?? digestSamples(samples);
  runDigests.set(samples, digest);
  return digest;
}

/** A run's id is the start of its samples' digest. */
export function runIdOf(samples: Samples): string {
  return runDigestOf(samples).slice(0, 20);
}
