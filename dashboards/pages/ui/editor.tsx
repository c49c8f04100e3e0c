/** A form that opens above a table, and the buttons of that table's rows. */
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { t } from "../kit/language.ts";
import { Form, Submit, type Values } from "./form.tsx";
import { Button, Card } from "./layout.tsx";

interface EditorProps {
  title: string;
  note?: ComponentChildren;
  submit?: string;
  onSubmit: (values: Values, form: HTMLFormElement) => unknown;
  onInput?: () => void;
  onCancel: () => void;
  children: ComponentChildren;
}

export function Editor({ title, note, submit, onSubmit, onInput, onCancel, children }: EditorProps): VNode {
  const fields = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => fields.current?.querySelector<HTMLElement>("input:not([readonly]), select")?.focus(), []);
  return (
    <Card title={title} note={note}>
      <Form class="stack" onSubmit={onSubmit} onInput={onInput}>
        <div class="fields top" ref={fields}>
          {children}
        </div>
        <div class="actions">
          <Submit>{submit ?? t("Save", "Guardar")}</Submit>
          <Button onClick={onCancel}>{t("Cancel", "Cancelar")}</Button>
        </div>
      </Form>
    </Card>
  );
}

interface RowButtonProps {
  text: string;
  /** Says for a screen reader which row it belongs to. */
  of: string;
  onClick: () => unknown;
}

export function RowButton({ text, of, onClick }: RowButtonProps): VNode {
  return (
    <Button class="small" aria-label={`${text} ${of}`} onClick={onClick}>
      {text}
    </Button>
  );
}

/** For what cannot be undone: it asks once more before it acts. */
export function RowRemoval({ text, of, onClick }: RowButtonProps): VNode {
  const [asking, setAsking] = useState(false);
  return (
    <Form class="actions" onSubmit={() => (asking ? onClick() : setAsking(true))}>
      <button type="submit" class={asking ? "small danger" : "small"} aria-label={asking ? undefined : `${text} ${of}`}>
        {asking ? t("Yes, remove it", "Sí, eliminar") : text}
      </button>
      {asking && (
        <Button class="small" onClick={() => setAsking(false)}>
          {t("Keep it", "Conservar")}
        </Button>
      )}
    </Form>
  );
}
