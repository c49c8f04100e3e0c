import type { ComponentChildren, ComponentProps, VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { Failure } from "./layout.tsx";

export type Values = Record<string, string>;

type FormProps = Omit<ComponentProps<"form">, "onSubmit" | "ref"> & {
  /** Gets the trimmed value of each named field, and of the button that was pressed. */
  onSubmit: (values: Values, form: HTMLFormElement) => unknown;
};

/** Runs one submission at a time, and shows a failure under the fields, which keep what was typed. */
export function Form({ onSubmit, children, ...rest }: FormProps): VNode {
  const [{ busy, error }, setState] = useState<{ busy?: true; error?: unknown }>({});
  const running = useRef(false);
  async function submit(form: HTMLFormElement, pressed: HTMLElement | null) {
    if (running.current) return;
    const entries = [...new FormData(form, pressed)].map(([name, value]) => [name, String(value).trim()]);
    running.current = true;
    setState({ busy: true });
    try {
      await onSubmit(Object.fromEntries(entries), form);
      setState({});
    } catch (error) {
      setState({ error });
    }
    running.current = false;
  }
  return (
    <form
      {...rest}
      aria-busy={busy}
      onSubmit={(event) => {
        event.preventDefault();
        submit(event.currentTarget, event.submitter);
      }}
      onKeyDown={(event) => {
        if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.currentTarget.requestSubmit();
      }}
    >
      {children}
      {error !== undefined && (
        <div class="problem">
          <Failure error={error} />
        </div>
      )}
    </form>
  );
}

interface SubmitProps {
  class?: string;
  name?: string;
  value?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

export const Submit = (props: SubmitProps): VNode => <button type="submit" class="primary" {...props} />;

interface FormatButtonsProps<F extends string> {
  formats: Record<F, string>;
  save: (format: F, values: Values) => unknown;
  children?: ComponentChildren;
}

/** A download button for each format of something that takes a moment to make, and may fail. */
export function FormatButtons<F extends string>({ formats, save, children }: FormatButtonsProps<F>): VNode {
  return (
    <Form class="fields" onSubmit={({ format, ...values }) => save(format as F, values)}>
      {children}
      <div class="actions">
        {Object.entries<string>(formats).map(([value, text]) => (
          <Submit key={value} name="format" value={value} class="download">
            {text}
          </Submit>
        ))}
      </div>
    </Form>
  );
}

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
