/** Every view lives in the address, so it can be shared and the back button works. */

export type Query = Record<string, string | number | boolean | null | undefined>;

export function address(path: string, query: object = {}): string {
  const given = Object.entries(query).filter(([, value]) => ![undefined, null, false, ""].includes(value));
  const text = String(new URLSearchParams(given.map(([name, value]) => [name, String(value)])));
  return text ? `${path}?${text.replaceAll("%2C", ",").replaceAll("%3A", ":")}` : path;
}

export const currentQuery = (): Record<string, string> => Object.fromEntries(new URLSearchParams(location.search));

/** This page's address with some things changed. */
export const changed = (change: Query): string => address(location.pathname, { ...currentQuery(), ...change });

export function go(href: string): void {
  if (href !== location.pathname + location.search) history.pushState(null, "", href);
  refresh();
}

export function refresh(): void {
  dispatchEvent(new PopStateEvent("popstate"));
}

/** Records what the page already shows. */
export function remember(change: Query): void {
  history.replaceState(null, "", changed(change));
}

export function picked(query: Record<string, string>, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(Object.entries(query).filter(([name, value]) => value && names.includes(name)));
}

export const pathTo = (kind: "runs" | "findings" | "lines" | "drivers" | "actions" | "cases", id: string): string =>
  `/${kind}/${encodeURIComponent(id)}`;
