import type { VNode } from "preact";
import type { TrainFile } from "../../../model/train.ts";
import { call } from "../kit/client.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { RowButton } from "../ui/editor.tsx";
import { Input, NumberInput, Select } from "../ui/fields.tsx";
import { FilterBar } from "../ui/filters.tsx";
import type { Values } from "../ui/form.tsx";
import { Button, Card, Empty } from "../ui/layout.tsx";
import { PAGE_ROWS, Pager } from "../ui/table.tsx";
import { type Change, ChangeEditor, useChange } from "./change.tsx";
import { dataPage, ImportButton } from "./frame.tsx";
import { trainKinds, trainTable } from "./tables.tsx";

const NUMERIC = ["type", "length", "axles", "brake_percentage"];

/** What the form does not show, such as vehicles and stops, stays as it was. */
function TrainEditor({ change, old }: { change: Change<TrainFile>; old?: TrainFile }): VNode {
  const readOnly = Boolean(old);
  const changeOf = (values: Values) => {
    const given = Object.entries(values).map(([name, text]) => [
      name,
      text === "" ? undefined : NUMERIC.includes(name) ? Number(text) : text,
    ]);
    return { trains: [{ ...old, ...Object.fromEntries(given) }] };
  };
  const title = old
    ? t("Edit {name}", "Editar {name}", { name: String(old.number) })
    : t("Add a train document", "Añadir un documento");
  return (
    <ChangeEditor title={title} change={change} changeOf={changeOf}>
      <Input label={nameOf("train")} name="number" value={old?.number} required readOnly={readOnly} size={8} />
      <Input
        label={t("Day (empty: every day)", "Día (vacío: todos)")}
        name="date"
        value={old?.date}
        type="date"
        readOnly={readOnly}
      />
      <NumberInput label={t("Type (km/h)", "Tipo (km/h)")} name="type" value={old?.type} />
      <Input label={t("Letter", "Letra")} name="type_letter" value={old?.type_letter} size={3} />
      <Select label={t("Kind", "Clase")} name="kind" value={old?.kind} choices={trainKinds()} />
      <NumberInput label={t("Length (m)", "Longitud (m)")} name="length" value={old?.length} />
      <NumberInput label={t("Axles", "Ejes")} name="axles" value={old?.axles} step={1} />
      <NumberInput label={t("Brake (%)", "Frenado (%)")} name="brake_percentage" value={old?.brake_percentage} />
    </ChangeEditor>
  );
}

function Trains({ visit, all }: { visit: Visit; all: TrainFile[] }): VNode {
  const { meta, query } = visit;
  const trains = all.filter((train) => String(train.number).includes(query.train ?? ""));
  const offset = Number(query.offset) || 0;
  const change = useChange<TrainFile>(meta);
  const admin = may(visit, "admin");
  const controls = (train: TrainFile) => {
    const number = String(train.number);
    const warning = t(
      "The document of train {number} will be withdrawn.",
      "Se retirará el documento del tren {number}.",
      { number },
    );
    return (
      <div class="actions">
        <RowButton text={t("Edit", "Editar")} of={number} onClick={() => change.edit(train)} />
        <RowButton
          text={t("Withdraw", "Retirar")}
          of={number}
          onClick={() => change.propose({ withdraw_trains: [{ number, date: train.date }] }, warning)}
        />
      </div>
    );
  };
  const actions = admin && (
    <>
      <ImportButton visit={visit} kind="train" />
      <Button class="primary" onClick={() => change.edit()}>
        {t("Add a train document", "Añadir un documento")}
      </Button>
    </>
  );
  const old = change.editing?.old;
  return (
    <>
      <FilterBar visit={visit}>
        <Input label={nameOf("train")} name="train" value={query.train} size={8} />
      </FilterBar>
      {change.editing && <TrainEditor key={`${old?.number}/${old?.date}`} change={change} old={old} />}
      {change.shown}
      <Card title={t("Train documents", "Documentos del tren")} actions={actions}>
        {trains.length > 0 ? (
          <>
            {trainTable(trains.slice(offset, offset + PAGE_ROWS), admin && controls)}
            <Pager total={trains.length} offset={offset} />
          </>
        ) : (
          <Empty
            title={t("No train documents were found", "No se han encontrado documentos")}
            help={t(
              "Without one, a limit ends when the head leaves it, and the train's own maximum is not checked.",
              "Sin documento, los límites terminan al librar la cabeza y no se comprueba la velocidad máxima del tren.",
            )}
          />
        )}
      </Card>
    </>
  );
}

export const trainsPage = dataPage(async (visit) => (
  <Trains visit={visit} all={await call("GET /api/trains", { signal: visit.signal })} />
));
