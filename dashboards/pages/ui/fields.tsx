/** A field starts at its `value`, keeps what the user types, and follows `value` again when that changes. */
import type { ComponentChildren, ComponentProps, VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { pk } from "../kit/format.ts";

export type Choice = [value: string, text: string];

interface Labelled {
  label: string;
  hint?: ComponentChildren;
  /** The label is only for screen readers, as in a table whose heading says it. */
  bare?: boolean;
  value?: string | number | null;
  /** Called with each change that the user makes. */
  onValue?: (value: string) => void;
}

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
type Props<Tag extends "input" | "select" | "textarea"> = Labelled & Omit<ComponentProps<Tag>, keyof Labelled | "ref">;

function useField<Element extends Control, Rest>({ label, hint, bare, value, onValue, ...rest }: Labelled & Rest) {
  const [id, ref, text] = [useId(), useRef<Element>(null), String(value ?? "")];
  useLayoutEffect(() => {
    // A list with nothing chosen stays on its first choice.
    if (ref.current && ref.current.value !== text) ref.current.value = text;
    if (ref.current instanceof HTMLSelectElement && ref.current.selectedIndex < 0) ref.current.selectedIndex = 0;
  }, [text]);
  const onInput = onValue && (() => onValue(ref.current?.value ?? ""));
  const control = { id, ref, onInput, "aria-describedby": hint ? `${id}-hint` : undefined, ...rest };
  const framed = (element: ComponentChildren) => (
    <div class="field">
      <label for={id} class={bare ? "unseen" : undefined}>
        {label}
      </label>
      {element}
      {hint && (
        <span class="quiet" id={`${id}-hint`}>
          {hint}
        </span>
      )}
    </div>
  );
  return { text, control, framed };
}

export type InputProps = Props<"input"> & { /** Values to offer as the user types. */ known?: string[] };

export function Input({ known, ...props }: InputProps): VNode {
  const { text, control, framed } = useField<HTMLInputElement, object>(props);
  const list = known && `${control.id}-list`;
  return framed(
    <>
      <input autocomplete="off" defaultValue={text || undefined} list={list} {...control} />
      {known && (
        <datalist id={list}>
          {known.map((one) => (
            <option key={one} value={one} />
          ))}
        </datalist>
      )}
    </>,
  );
}

export function TextArea(props: Props<"textarea">): VNode {
  const { control, framed } = useField<HTMLTextAreaElement, object>(props);
  return framed(<textarea {...control} />);
}

/** A value that is not among the choices is added to them, so that the form never hides what the address says. */
export function Select({ choices, ...props }: Props<"select"> & { choices: Choice[] }): VNode {
  const { text, control, framed } = useField<HTMLSelectElement, object>(props);
  const all = !text || choices.some(([key]) => key === text) ? choices : [...choices, [text, text]];
  return framed(
    <select {...control}>
      {all.map(([key, name]) => (
        <option key={key} value={key} {...{ defaultSelected: key === text }}>
          {name}
        </option>
      ))}
    </select>,
  );
}

export const NumberInput = (props: InputProps): VNode => <Input type="number" min={0} step="any" {...props} />;

export const pkIn = (text: string): number => Number(text.replace(/[+,]/, "."));

/** Takes 84+413, 84.413 or 84,413. A stored value is shown in the first form, unless that would round it. */
export function PkInput({ value, ...rest }: InputProps): VNode {
  const shown = typeof value === "number" && pkIn(pk(value)) === value ? pk(value) : value;
  return <Input size={8} placeholder="84+413" pattern="-?\d+(\+\d{3}|[.,]\d+)?" value={shown} {...rest} />;
}

interface CheckboxProps {
  label: string;
  name?: string;
  value?: string;
  checked?: boolean;
  disabled?: boolean;
  onValue?: (checked: boolean) => void;
}

export function Checkbox({ label, checked = false, onValue, ...rest }: CheckboxProps): VNode {
  const ref = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (ref.current) ref.current.checked = checked;
  }, [checked]);
  return (
    <label class="check">
      <input
        type="checkbox"
        value="1"
        ref={ref}
        defaultChecked={checked}
        onChange={(event) => onValue?.(event.currentTarget.checked)}
        {...rest}
      />
      {label}
    </label>
  );
}
