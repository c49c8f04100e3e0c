import type { ComponentChildren } from "preact";
import { language } from "../kit/language.ts";

/** The parts that are there, with a separator between them. */
export function joined<Part extends ComponentChildren>(parts: Part[], separator = " · "): (Part | string)[] {
  return parts.filter((part) => part || part === 0).flatMap((part, i) => (i > 0 ? [separator, part] : [part]));
}

/** As `t`, for a whole sentence with links or other elements in the place of its `{names}`. */
export function rich(en: string, es: string, values: Record<string, ComponentChildren>): ComponentChildren {
  return { en, es }[language()].split(/\{(\w+)\}/).map((part, i) => (i % 2 ? values[part] : part));
}
