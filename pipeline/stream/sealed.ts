/** Each of the stream's files says what it is, and carries the SHA-256 of its content. */
import { readFileSync, statSync } from "node:fs";
import { sha256 } from "../../model/digest.ts";

export type Kind = "id" | "reference" | "positions" | "expired-before" | "vehicle" | "recording" | "refused";

export interface Content<T = unknown> {
  kind: Kind;
  value: T;
}

const SEALED = /^\{"sha256":"([0-9a-f]{64})",/;

export const isSealed = (text: string): boolean => SEALED.test(text);

export function seal(content: Content): string {
  const rest = JSON.stringify(content).slice(1);
  return `{"sha256":"${sha256(rest)}",${rest}`;
}

/** The first release wrote bare values, which only their shape tells apart. */
function firstRelease(text: string): Content | undefined {
  if (/^[0-9a-f]{12}$/.test(text)) return { kind: "id", value: text };
  const value = JSON.parse(text);
  if (typeof value === "number") return { kind: "expired-before", value };
  if (Array.isArray(value)) return { kind: "vehicle", value };
  const kind = value.library ? "reference" : value.parts ? "recording" : "offset" in value ? "refused" : undefined;
  return kind && { kind, value };
}

/** Undefined when the text is damaged. */
export function unseal<T>(text: string): Content<T> | undefined {
  try {
    const [head, digest] = SEALED.exec(text) ?? [];
    if (!head) return firstRelease(text) as Content<T> | undefined;
    const rest = text.slice(head.length);
    return sha256(rest) === digest ? JSON.parse(`{${rest}`) : undefined;
  } catch {
    return undefined;
  }
}

export function textOf(path: string): string | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false }) && readFileSync(path, "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Differs once the file has been written again, or copied. Empty when it is not there. */
export function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.ino}/${stats.mtimeMs}` : "";
}
