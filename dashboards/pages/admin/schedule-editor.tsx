import type { VNode } from "preact";
import { SEVERITIES } from "../../../model/finding.ts";
import type { ScheduleView } from "../../api.ts";
import { refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { language, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { Editor } from "../ui/editor.tsx";
import { Checkbox, type Choice, Input, Select } from "../ui/fields.tsx";
import { anyOf, lineChoices } from "../ui/filters.tsx";
import type { Values } from "../ui/form.tsx";
import { zoneChoices } from "../ui/zones.ts";

export const FORMATS: Record<string, string> = { pdf: "PDF", xlsx: "Excel", csv: "CSV", json: "JSON" };

export const periodChoices = (): Choice[] => [
  ["", t("No reports", "Sin informes")],
  ["day", t("Every day", "Cada día")],
  ["week", t("Every week", "Cada semana")],
  ["month", t("Every month", "Cada mes")],
  ["quarter", t("Every quarter", "Cada trimestre")],
  ["year", t("Every year", "Cada año")],
];

export const alertChoices = (): Choice[] => [
  ["", t("No alerts", "Sin alertas")],
  ...SEVERITIES.toReversed().map(
    (severity): Choice => [
      severity,
      t("From severity: {severity}", "Desde gravedad: {severity}", { severity: nameOf(severity) }),
    ],
  ),
];

/** The name goes into the names of files. */
const plainName = (name: string): string =>
  name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9_]+/g, "-")
    .replace(/^-|-$/g, "");

interface Props {
  visit: Visit;
  old?: ScheduleView;
  taken: string[];
  close: () => void;
}

export function ScheduleEditor({ visit, old, taken, close }: Props): VNode {
  const save = async (values: Values, form: HTMLFormElement) => {
    const name = old?.name ?? plainName(values.name);
    if (!old && taken.includes(name))
      throw new Error(
        t("There is already a schedule {name}. Give another name.", "Ya existe el envío {name}. Indique otro nombre.", {
          name,
        }),
      );
    const body = {
      name,
      reports: Boolean(values.period),
      period: values.period || undefined,
      formats: new FormData(form).getAll("formats").map(String),
      language: values.language,
      timezone: values.timezone,
      line: values.line || null,
      announce: values.announce || null,
      provisional: Boolean(values.provisional),
      webhook: values.unhook ? null : values.webhook || undefined,
      secret: values.unhook ? null : values.secret || undefined,
    };
    await call("POST /api/schedules", { body });
    close();
    refresh();
  };
  const host = old?.webhook_host;
  return (
    <Editor
      title={old ? t("Edit {name}", "Editar {name}", { name: old.name }) : t("Add a schedule", "Añadir un envío")}
      onSubmit={save}
      onCancel={close}
    >
      <Input
        label={t("Name", "Nombre")}
        name="name"
        value={old?.name}
        required
        readOnly={Boolean(old)}
        maxLength={60}
      />
      <Select label={nameOf("line")} name="line" value={old?.line} choices={anyOf(lineChoices(visit))} />
      <Select
        label={t("Language", "Idioma")}
        name="language"
        value={old?.language ?? language()}
        choices={[
          ["es", t("Spanish", "Español")],
          ["en", t("English", "Inglés")],
        ]}
      />
      <Select
        label={t("Time zone", "Zona horaria")}
        name="timezone"
        value={old?.timezone ?? visit.meta.time_zone}
        choices={zoneChoices()}
      />
      <fieldset class="fields">
        <legend>{t("Reports", "Informes")}</legend>
        <Select
          label={t("How often", "Frecuencia")}
          name="period"
          value={old ? old.cron && old.period : "month"}
          choices={periodChoices()}
        />
        {Object.entries(FORMATS).map(([format, text]) => (
          <Checkbox
            key={format}
            label={text}
            name="formats"
            value={format}
            checked={(old?.formats ?? ["pdf"]).some((one) => one === format)}
          />
        ))}
      </fieldset>
      <fieldset class="fields">
        <legend>{t("Alerts", "Alertas")}</legend>
        <Select
          label={t("Which violations", "Qué infracciones")}
          name="announce"
          value={old?.announce}
          choices={alertChoices()}
        />
        <Checkbox
          label={t(
            "Also while the train runs, to be confirmed or retracted later",
            "También con el tren en marcha, para confirmarlas o retirarlas después",
          )}
          name="provisional"
          checked={old?.provisional}
        />
      </fieldset>
      <fieldset class="fields top">
        <legend>{t("Where to send them", "Adónde enviarlos")}</legend>
        <Input
          label={t("Web address that receives them", "Dirección web que los recibe")}
          hint={
            host
              ? t("Leave it empty to go on sending to {host}.", "Déjela vacía para seguir enviando a {host}.", { host })
              : t(
                  "Alerts need one. Without one, reports wait under Reports.",
                  "Las alertas la necesitan. Sin ella, los informes quedan en Informes.",
                )
          }
          name="webhook"
          type="url"
          size={56}
        />
        <Input
          label={t("Secret that signs them (optional)", "Secreto con que se firman (opcional)")}
          name="secret"
          type="password"
          autocomplete="new-password"
          size={28}
        />
        {host && <Checkbox label={t("Stop sending there", "Dejar de enviar allí")} name="unhook" />}
      </fieldset>
    </Editor>
  );
}
