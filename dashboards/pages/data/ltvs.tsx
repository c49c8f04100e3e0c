import type { VNode } from "preact";
import type { Ltv } from "../../../model/ltv.ts";
import { picked } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { wallTime } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf, zoneOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { RowButton } from "../ui/editor.tsx";
import { Checkbox, Input, NumberInput, PkInput, pkIn, Select } from "../ui/fields.tsx";
import { anyOf, FilterBar, lineChoices } from "../ui/filters.tsx";
import type { Values } from "../ui/form.tsx";
import { Button, Card, Empty } from "../ui/layout.tsx";
import { zonesNote } from "../ui/lists.tsx";
import { PAGE_ROWS, Pager } from "../ui/table.tsx";
import { type Change, ChangeEditor, useChange } from "./change.tsx";
import { dataPage, ImportButton } from "./frame.tsx";
import { ltvTable } from "./tables.tsx";

function LtvEditor({ visit, change, old }: { visit: Visit; change: Change<Ltv>; old?: Ltv }): VNode {
  const wall = (at?: string) => at && wallTime(at, zoneOf(visit.meta, old?.line)).replace(/:00$/, "");
  const changeOf = (values: Values) => {
    // An untouched time keeps its offset, which a wall time loses in the repeated hour.
    const instant = (name: "valid_from" | "valid_to") =>
      values[name] === wall(old?.[name]) ? old?.[name] : values[name] || undefined;
    const ltv = {
      ...old,
      id: values.id,
      code: values.code || undefined,
      line: values.line,
      pk_from: pkIn(values.pk_from),
      pk_to: pkIn(values.pk_to),
      speed: Number(values.speed),
      track: values.track || undefined,
      valid_from: instant("valid_from"),
      valid_to: instant("valid_to"),
      condition: values.condition || undefined,
      note: values.note || undefined,
      head_only: values.head_only ? true : undefined,
    };
    return { ltvs: [ltv] };
  };
  const lines = lineChoices(visit).filter(([id]) => !old?.line || id === old.line);
  const title = old ? t("Edit {name}", "Editar {name}", { name: old.id }) : t("Add an LTV", "Añadir una LTV");
  return (
    <ChangeEditor title={title} change={change} changeOf={changeOf}>
      <Input label={t("Id", "Identificador")} name="id" value={old?.id} required readOnly={Boolean(old)} size={12} />
      <Input label={t("Adif's code", "Código de Adif")} name="code" value={old?.code} size={12} />
      <Select label={nameOf("line")} name="line" value={old?.line ?? visit.query.line} choices={lines} required />
      <PkInput label={t("From PK", "Desde el PK")} name="pk_from" value={old?.pk_from} required />
      <PkInput label={t("To PK", "Hasta el PK")} name="pk_to" value={old?.pk_to} required />
      <NumberInput label={t("Limit (km/h)", "Límite (km/h)")} name="speed" value={old?.speed} required max={600} />
      <Input label={nameOf("track")} name="track" value={old?.track} size={6} placeholder={t("All", "Todas")} />
      <Input
        label={t("Valid from (line's time)", "Desde (hora de la línea)")}
        name="valid_from"
        value={wall(old?.valid_from)}
        type="datetime-local"
      />
      <Input label={t("Valid until", "Hasta")} name="valid_to" value={wall(old?.valid_to)} type="datetime-local" />
      <div class="fields top whole">
        <Input
          label={t("Condition", "Condición")}
          hint={t(
            "While it has one, an excess is only an advisory. Empty it if it exempts no train.",
            "Mientras tenga una, un exceso es solo un aviso. Bórrela si no exime a ningún tren.",
          )}
          name="condition"
          value={old?.condition}
          size={64}
        />
        <Input label={t("Note", "Nota")} name="note" value={old?.note} size={40} />
        <Checkbox
          label={t("Ends when the head leaves", "Termina al librar la cabeza")}
          name="head_only"
          checked={old?.head_only}
        />
      </div>
    </ChangeEditor>
  );
}

function Ltvs({ visit, ltvs }: { visit: Visit; ltvs: Ltv[] }): VNode {
  const { meta, query } = visit;
  const offset = Number(query.offset) || 0;
  const change = useChange<Ltv>(meta);
  const admin = may(visit, "admin") && meta.lines.length > 0;
  const withdraw = ({ id, line = "" }: Ltv) =>
    change.propose(
      { withdraw_ltvs: [{ line, id }] },
      t(
        "Withdrawing {id} says that it never applied. If it has only ended, edit it and give its end.",
        "Retirar {id} significa que nunca estuvo vigente. Si solo ha terminado, edítela e indique su fin.",
        { id },
      ),
    );
  const controls = (ltv: Ltv) => (
    <div class="actions">
      <RowButton text={t("Edit", "Editar")} of={ltv.id} onClick={() => change.edit(ltv)} />
      <RowButton text={t("Withdraw", "Retirar")} of={ltv.id} onClick={() => withdraw(ltv)} />
    </div>
  );
  const actions = admin && (
    <>
      <ImportButton visit={visit} kind="ltvs" />
      <Button class="primary" onClick={() => change.edit()}>
        {t("Add an LTV", "Añadir una LTV")}
      </Button>
    </>
  );
  const old = change.editing?.old;
  return (
    <>
      <FilterBar visit={visit}>
        <Select label={nameOf("line")} name="line" value={query.line} choices={anyOf(lineChoices(visit))} />
      </FilterBar>
      {change.editing && <LtvEditor key={`${old?.line}/${old?.id}`} visit={visit} change={change} old={old} />}
      {change.shown}
      <Card
        title={t("Temporary speed restrictions", "Limitaciones temporales de velocidad")}
        note={zonesNote(meta, ltvs)}
        actions={actions}
      >
        {ltvs.length > 0 ? (
          <>
            {ltvTable(meta, ltvs.slice(offset, offset + PAGE_ROWS), admin && controls)}
            <Pager total={ltvs.length} offset={offset} />
          </>
        ) : (
          <Empty
            title={t("No LTVs are stored", "No hay LTV guardadas")}
            help={t(
              "An admin can add one to a line, or import Adif's list or a workbook.",
              "Quien administre puede añadirlas a una línea, o importar la lista de Adif o una hoja de cálculo.",
            )}
          />
        )}
      </Card>
    </>
  );
}

export const ltvsPage = dataPage(async (visit) => (
  <Ltvs
    visit={visit}
    ltvs={await call("GET /api/ltvs", { query: picked(visit.query, ["line"]), signal: visit.signal })}
  />
));
