import type { FigureSummary } from "./catalogue.ts";

const isGroup = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** As it would be written on one line of a rulebook file. */
function inline(value: unknown, within?: string): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item)).join(", ")}]`;
  if (!isGroup(value)) return typeof value === "string" && /[,;:]/.test(value) ? `"${value}"` : String(value);
  const pairs = Object.entries(value).map(
    ([name, item]) =>
      `${name}: ${inline(within === "when" && Array.isArray(item) && item.length === 1 ? item[0] : item, name)}`,
  );
  return `{ ${pairs.join(", ")} }`;
}

/** A figure as names and values. A long group gives one line to each member, named by its path. */
export function figureLines({ name, value }: Pick<FigureSummary, "name" | "value">): [name: string, value: string][] {
  const text = inline(value);
  if (!isGroup(value) || text.length <= 60) return [[name, text]];
  return Object.entries(value).map(([member, item]) => [`${name}.${member}`, inline(item)]);
}
