import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Settings } from "../../api.ts";
import { useChange } from "../data/change.tsx";
import { call } from "../kit/client.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { Input, Select } from "../ui/fields.tsx";
import { anyOf, DayFields, lineChoices } from "../ui/filters.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { Card, Notice } from "../ui/layout.tsx";
import { adminPage } from "./frame.tsx";

function Operator({ settings }: { settings: Settings }): VNode {
  const [saved, setSaved] = useState(false);
  const save = async ({ operator_name }: Values) => {
    await call("PUT /api/settings", { body: { operator_name } });
    setSaved(true);
  };
  return (
    <Card
      title={t("Operator", "Empresa ferroviaria")}
      note={t("Reports carry this name.", "Los informes llevan este nombre.")}
    >
      <Form class="fields" onSubmit={save} onInput={() => setSaved(false)}>
        <Input
          label={t("Operator's name", "Nombre de la empresa")}
          name="operator_name"
          value={settings.operator_name}
          size={44}
          maxLength={200}
        />
        <Submit>{t("Save", "Guardar")}</Submit>
      </Form>
      {saved && <Notice tone="good">{t("Saved.", "Guardado.")}</Notice>}
    </Card>
  );
}

function Recheck({ visit }: { visit: Visit }): VNode {
  const change = useChange(visit.meta);
  const propose = ({ from, to, line }: Values) =>
    change.propose({ recheck: { from: from || undefined, to: to || undefined, line: line || undefined } });
  return (
    <>
      <Card
        title={t("Check stored runs again", "Volver a comprobar las circulaciones guardadas")}
        note={t(
          "With today's rules and reference data, as after an upgrade. You see what would change before anything is saved.",
          "Con las reglas y los datos de referencia de hoy, por ejemplo tras actualizar Baliza. Verá qué cambiaría antes de guardar nada.",
        )}
      >
        <Form class="fields" onSubmit={propose} onInput={change.discard}>
          <DayFields visit={visit} />
          <Select label={nameOf("line")} name="line" choices={anyOf(lineChoices(visit))} />
          <Submit class="">{t("See what would change", "Ver qué cambiaría")}</Submit>
        </Form>
      </Card>
      {change.shown}
    </>
  );
}

export const settingsPage = adminPage(async (visit) => (
  <>
    <Operator settings={await call("GET /api/settings", { signal: visit.signal })} />
    <Recheck visit={visit} />
  </>
));
