import { type Attributes, type Child, fill, h } from "./dom.ts";
import { failure } from "./layout.ts";

export type Values = Record<string, string>;
export type Choice = [value: string, text: string];

let ids = 0;
export const newId = (): string => `id-${++ids}`;

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  control.id = newId();
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div",
    "field",
    h("label", { for: control.id }, label),
    control,
    hint && h("span", { class: "quiet", id: `${control.id}-hint` }, hint),
  );
}

export function input(label: string, name: string, value: unknown, attributes: Attributes = {}): HTMLElement {
  return field(label, h("input", { name, value, autocomplete: "off", ...attributes }));
}

/** A value that is not among the choices is added to them, so that the form never hides what the address says. */
export function select(
  label: string,
  name: string,
  value = "",
  choices: Choice[],
  attributes: Attributes = {},
): HTMLElement {
  const all = !value || choices.some(([key]) => key === value) ? choices : [...choices, [value, value]];
  const options = all.map(([key, text]) => h("option", { value: key, selected: key === value }, text));
  return field(label, h("select", { name, ...attributes }, options));
}

/** A text field that offers known values. */
export function suggesting(
  label: string,
  name: string,
  value: unknown,
  known: string[],
  attributes: Attributes = {},
): HTMLElement {
  const list = newId();
  const element = input(label, name, value, { list, size: 7, ...attributes });
  element.append(
    h(
      "datalist",
      { id: list },
      known.map((one) => h("option", { value: one })),
    ),
  );
  return element;
}

export const checkbox = (label: string, name: string, checked?: boolean, attributes: Attributes = {}): HTMLElement =>
  h("label", "check", h("input", { type: "checkbox", name, value: "1", checked, ...attributes }), label);

export const submit = (text: string, kind = "primary"): HTMLElement =>
  h("button", { type: "submit", class: kind }, text);

/** Runs one submission at a time, and shows a failure under the fields, which keep what was typed. */
export function form(
  attributes: Attributes | string,
  onSubmit: (values: Values) => unknown,
  ...children: Child[]
): HTMLFormElement {
  const problem = h("div", "problem");
  const element = h("form", attributes, children, problem);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    fill(problem);
    const entries = [...new FormData(element, event.submitter)].map(([name, value]) => [name, String(value).trim()]);
    try {
      await onSubmit(Object.fromEntries(entries));
    } catch (error) {
      fill(problem, failure(error));
    } finally {
      element.ariaBusy = null;
    }
  });
  element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element.requestSubmit();
  });
  return element;
}

export function numberInput(label: string, name: string, value: unknown, attributes: Attributes = {}): HTMLElement {
  return input(label, name, value, { type: "number", min: 0, step: "any", ...attributes });
}

/** Takes 84+413, 84.413 or 84,413. */
export function pkInput(label: string, name: string, value: unknown, attributes: Attributes = {}): HTMLElement {
  return input(label, name, value, {
    size: 8,
    placeholder: "84+413",
    pattern: "-?\\d+(\\+\\d{3}|[.,]\\d+)?",
    ...attributes,
  });
}

export const pkIn = (text: string): number => Number(text.replace(/[+,]/, "."));

/** A download button for each format of something that takes a moment to make, and may fail. */
export function formatButtons<F extends string>(
  formats: Record<F, string>,
  save: (format: F, values: Values) => unknown,
  ...fields: Child[]
): HTMLElement {
  const buttons = Object.entries<string>(formats).map(([value, text]) =>
    h("button", { name: "format", value, class: "download" }, text),
  );
  return form("fields", ({ format, ...values }) => save(format as F, values), fields, h("div", "actions", buttons));
}
