/** Remembers what `make` gave for each object, for as long as the object lives. */
export function perObject<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => remember(known, key, () => make(key));
}

interface Memory<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

const MOST_ENTRIES = 512;

/** A `Map` forgets its oldest entry when full, so that a server that runs for years stays small. */
export function remember<K, V>(memory: Memory<K, V>, key: K, make: () => V): V {
  const known = memory.get(key);
  if (known !== undefined) return known;
  if (memory instanceof Map && memory.size >= MOST_ENTRIES) memory.delete(memory.keys().next().value);
  const value = make();
  memory.set(key, value);
  return value;
}
