import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Line } from "../../../model/line.ts";
import type { Holdings, LineDrawing, LineOutline } from "../../api.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { RowButton } from "../ui/editor.tsx";
import { Input, NumberInput, PkInput, pkIn, Select } from "../ui/fields.tsx";
import type { Values } from "../ui/form.tsx";
import { Button } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { zoneChoices } from "../ui/zones.ts";
import { type Change, ChangeEditor } from "./change.tsx";
import { rulebookChoices } from "./tables.tsx";

/** A longer table is better mended in its spreadsheet, and imported again. */
const MOST_LIMITS_EDITED = 300;

type Row = { key: number; span?: Line["speeds"][number] };
export type EditedLine = LineOutline & { drawing: LineDrawing };

const appliesTo = ({ span }: Row) => (
  <span class="quiet">
    {joined([
      span?.direction && nameOf(span.direction),
      span?.track && `${nameOf("track")} ${span.track}`,
      ...Object.entries(span?.by_type ?? {}).map(([type, limit]) => `${type}: ${limit}`),
      span?.unofficial && t("unofficial", "no oficial"),
    ])}
  </span>
);

function Limits({ rows, onRows }: { rows: Row[]; onRows: (rows: Row[]) => void }): VNode {
  const [from, to, limit] = [
    t("From PK", "Desde el PK"),
    t("To PK", "Hasta el PK"),
    t("Limit (km/h)", "Límite (km/h)"),
  ];
  const list = useRef<HTMLDivElement>(null);
  const add = () => {
    onRows([...rows, { key: (rows.at(-1)?.key ?? 0) + 1 }]);
    requestAnimationFrame(() => list.current?.querySelector<HTMLElement>("tr:last-child input")?.focus());
  };
  const remove = (row: Row, i: number) => (
    <RowButton
      text={t("Remove", "Quitar")}
      of={String(i + 1)}
      onClick={() => onRows(rows.filter((other) => other !== row))}
    />
  );
  return (
    <div class="limits whole" ref={list}>
      {rows.length > 0 && (
        <div class="short">
          {table(
            t("Speed limits", "Límites de velocidad"),
            rows,
            [
              column(from, ({ key, span }, i) => (
                <PkInput bare label={`${from} ${i + 1}`} name={`from-${key}`} value={span?.from} required />
              )),
              column(to, ({ key, span }, i) => (
                <PkInput bare label={`${to} ${i + 1}`} name={`to-${key}`} value={span?.to} required />
              )),
              column(limit, ({ key, span }, i) => (
                <NumberInput
                  bare
                  label={`${limit} ${i + 1}`}
                  name={`limit-${key}`}
                  value={span?.limit}
                  required
                  max={600}
                />
              )),
              column(t("Notes", "Notas"), appliesTo, "wide"),
              column(t("Actions", "Acciones"), remove, "controls"),
            ],
            { rowKey: ({ key }) => key },
          )}
        </div>
      )}
      <Button class="small" onClick={add}>
        {t("Add a limit", "Añadir un límite")}
      </Button>
    </div>
  );
}

/** Whatever else the line holds stays as it is. */
export function LineEditor({ change, holdings }: { change: Change<EditedLine>; holdings: Holdings }): VNode {
  const old = change.editing?.old;
  const [rows, setRows] = useState<Row[]>(old?.drawing.speeds.map((span, key) => ({ key, span })) ?? [{ key: 0 }]);
  const editable = (old?.speeds ?? 0) <= MOST_LIMITS_EDITED;
  const changeOf = (values: Values) => {
    const spans = () =>
      rows.map(({ key, span }) => ({
        ...span,
        from: pkIn(values[`from-${key}`]),
        to: pkIn(values[`to-${key}`]),
        limit: Number(values[`limit-${key}`]),
      }));
    const { id, name, rulebook, timezone } = values;
    if (!old && holdings.lines.some((line) => line.id === id))
      throw new Error(
        t("Line {id} is already stored. Edit it in the list.", "La línea {id} ya está guardada. Edítela en la lista.", {
          id,
        }),
      );
    return { lines: [{ id, name, rulebook, timezone: timezone || undefined, speeds: editable ? spans() : undefined }] };
  };
  const onRows = (others: Row[]) => {
    change.discard();
    setRows(others);
  };
  return (
    <ChangeEditor
      title={old ? t("Edit line {id}", "Editar la línea {id}", old) : t("Describe a line", "Describir una línea")}
      change={change}
      changeOf={changeOf}
    >
      <Input
        label={t("Line number", "Número de la línea")}
        name="id"
        value={old?.id}
        required
        readOnly={Boolean(old)}
        size={10}
      />
      <Input
        label={t("Name (optional)", "Nombre (opcional)")}
        name="name"
        value={old?.name}
        size={28}
        maxLength={200}
      />
      <Select
        class="long"
        label={nameOf("rulebook")}
        name="rulebook"
        value={old?.rulebook ?? "rcf"}
        choices={rulebookChoices(holdings.rulebooks)}
      />
      <Select
        label={t("Time zone", "Zona horaria")}
        name="timezone"
        value={old?.timezone}
        choices={old && !old.timezone ? [["", "–"], ...zoneChoices()] : zoneChoices()}
      />
      {editable && <Limits rows={rows} onRows={onRows} />}
    </ChangeEditor>
  );
}
