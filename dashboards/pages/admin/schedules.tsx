import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ScheduleView } from "../../api.ts";
import { refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime, NOTHING } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { lineTitle } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { Badge } from "../ui/badges.tsx";
import { RowButton, RowRemoval } from "../ui/editor.tsx";
import type { Choice } from "../ui/fields.tsx";
import { Button, Card, Empty, Failure, Notice } from "../ui/layout.tsx";
import { column, stacked, table } from "../ui/table.tsx";
import { adminPage } from "./frame.tsx";
import { alertChoices, FORMATS, periodChoices, ScheduleEditor } from "./schedule-editor.tsx";

const chosen = (choices: Choice[], value?: string | null) => choices.find(([key]) => key === (value ?? ""))?.[1];

function deliveries({ webhook_host, waiting, last_error }: ScheduleView): VNode {
  const state = last_error && waiting > 0 && (
    <Badge tone="bad">{t("Not delivered yet: {waiting}", "Sin entregar: {waiting}", { waiting })}</Badge>
  );
  return stacked(webhook_host ?? <a href="/reports">{t("Reports", "Informes")}</a>, state);
}

function Schedules({ visit, schedules }: { visit: Visit; schedules: ScheduleView[] }): VNode {
  const [editing, setEditing] = useState<{ old?: ScheduleView }>();
  const [tested, setTested] = useState<{ error?: unknown }>();
  const title = t("Schedules and alerts", "Envíos y alertas");
  const test = (name: string) => {
    setTested(undefined);
    call("POST /api/schedules/:id/test", { path: [name] }).then(
      () => setTested({}),
      (error) => setTested({ error }),
    );
  };
  const controls = (old: ScheduleView) => (
    <div class="actions">
      {old.webhook_host && <RowButton text={t("Test", "Probar")} of={old.name} onClick={() => test(old.name)} />}
      <RowButton text={t("Edit", "Editar")} of={old.name} onClick={() => setEditing({ old })} />
      <RowRemoval
        text={t("Remove", "Eliminar")}
        of={old.name}
        onClick={() => call("DELETE /api/schedules/:id", { path: [old.name] }).then(refresh)}
      />
    </div>
  );
  const reports = ({ cron, period, formats }: ScheduleView) =>
    stacked(chosen(periodChoices(), cron && period), cron && formats.map((format) => FORMATS[format]).join(", "));
  const alerts = ({ announce, provisional }: ScheduleView) =>
    stacked(
      chosen(alertChoices(), announce),
      provisional && t("Also while the train runs", "También con el tren en marcha"),
    );
  return (
    <>
      {editing && (
        <ScheduleEditor
          key={editing.old?.name}
          visit={visit}
          old={editing.old}
          taken={schedules.map(({ name }) => name)}
          close={() => setEditing(undefined)}
        />
      )}
      {tested &&
        (tested.error ? (
          <Failure error={tested.error} />
        ) : (
          <Notice tone="good">{t("The test message was received.", "El mensaje de prueba se ha recibido.")}</Notice>
        ))}
      <Card
        title={title}
        note={t(
          "A report is issued at 06:00 on the day after its period ends.",
          "Cada informe se emite a las 06:00 del día siguiente al fin de su periodo.",
        )}
        actions={
          <Button class="primary" onClick={() => setEditing({})}>
            {t("Add a schedule", "Añadir un envío")}
          </Button>
        }
      >
        {schedules.length === 0 ? (
          <Empty
            title={t("Nothing is scheduled", "No hay nada programado")}
            help={t(
              "A schedule issues a report after each period, sends alerts of violations, or does both.",
              "Un envío emite un informe tras cada periodo, alerta de las infracciones o hace las dos cosas.",
            )}
          />
        ) : (
          table(
            title,
            schedules,
            [
              column(t("Name", "Nombre"), ({ name, line }) =>
                stacked(<b>{name}</b>, line && lineTitle(visit.meta, line)),
              ),
              column(t("Reports", "Informes"), reports),
              column(
                t("Next report", "Próximo informe"),
                ({ next, timezone }) => (next ? dateTime(next.due, timezone) : NOTHING),
                "tight",
              ),
              column(t("Alerts", "Alertas"), alerts),
              column(t("Sent to", "Destino"), deliveries),
              column(t("Actions", "Acciones"), controls, "controls"),
            ],
            { rowKey: ({ name }) => name },
          )
        )}
      </Card>
    </>
  );
}

export const schedulesPage = adminPage(async (visit) => (
  <Schedules visit={visit} schedules={await call("GET /api/schedules", { signal: visit.signal })} />
));
