import type { VNode } from "preact";
import type { Investigation } from "../../../analytics/investigation/shapes.ts";
import { address, changed, go, pathTo, picked } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { wallTime } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { Input, PkInput, pkIn, Select } from "../ui/fields.tsx";
import { anyOf, lineChoices, NothingStored } from "../ui/filters.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { Card, Empty, Failure } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { Account } from "./account.tsx";
import { ClocksForm, ReachFields } from "./clocks.tsx";
import { attempt, InvestigateTabs, investigateTitle } from "./frame.tsx";

const INCIDENT = ["run", "time", "train", "vehicle", "line", "pk", "minutes", "km", "offset"];

/** A link gives a run and an exact instant. The form shows them as a person would have typed them. */
function IncidentForm({ visit, found }: { visit: Visit; found?: Investigation }): VNode {
  const { query, meta } = visit;
  const linked = query.run && found;
  const exact = found && (linked || /Z$|[+-]\d\d:\d\d$/.test(query.time));
  const time = exact ? wallTime(found.focus.time, found.time_zone) : query.time;
  const given = linked ? { ...found.run, line: found.focus.line ?? found.run.line } : query;
  function search(values: Values): void {
    const nameless = !values.train && !values.vehicle && !values.pk;
    const offset = found?.incident.offset;
    go(address("/investigate", { ...values, pk: values.pk && pkIn(values.pk), run: nameless && query.run, offset }));
  }
  return (
    <Form class="filters" onSubmit={search}>
      <Input
        label={t("Time, in the line's zone", "Hora, en la zona de la línea")}
        name="time"
        value={time}
        type="datetime-local"
        step={1}
        required
      />
      <Input label={nameOf("train")} name="train" value={given.train} size={6} />
      <Input label={nameOf("vehicle")} name="vehicle" value={given.vehicle} known={meta.vehicles} size={8} />
      <Select label={nameOf("line")} name="line" value={given.line} choices={anyOf(lineChoices(visit))} />
      <PkInput label="PK" name="pk" value={query.pk} />
      <ReachFields minutes={query.minutes} km={query.km} />
      <Submit>{investigateTitle()}</Submit>
    </Form>
  );
}

function SaveCaseForm({ found: { incident } }: { found: Investigation }): VNode {
  async function save({ title }: Values): Promise<void> {
    const { id } = await call("POST /api/cases", { body: { title, incident } });
    go(pathTo("cases", id));
  }
  return (
    <Form class="fields on-screen" onSubmit={save}>
      <Input label={t("Title of the case", "Título del caso")} name="title" size={40} maxLength={200} required />
      <Submit class="">{t("Save as a case", "Guardar como caso")}</Submit>
    </Form>
  );
}

export const incidentPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const incident = picked(query, INCIDENT);
  const asked = meta.runs > 0 && Object.keys(incident).length > 0;
  const { value: found, error } = asked
    ? await attempt(call("GET /api/investigation", { query: incident, signal }))
    : {};
  const help = t(
    "Give a time, and a train, a vehicle or a line with its PK. You can also start from any run or finding.",
    "Indique una hora y un tren, un vehículo o una línea con su PK. También puede partir de cualquier circulación o hallazgo.",
  );
  return {
    title: investigateTitle(),
    body: (
      <>
        <InvestigateTabs />
        {meta.runs === 0 ? <NothingStored visit={visit} /> : <IncidentForm visit={visit} found={found} />}
        {meta.runs > 0 && !asked && (
          <Card>
            <Empty title={t("What happened, and when?", "¿Qué ocurrió y cuándo?")} help={help} />
          </Card>
        )}
        {error !== undefined && <Failure error={error} />}
        {found && (
          <Account
            key={found.run.id}
            visit={visit}
            found={found}
            incident={found.incident}
            clocks={<ClocksForm found={found} save={({ offset }) => go(changed({ offset }))} />}
            saving={may(visit, "reviewer") && <SaveCaseForm found={found} />}
          />
        )}
      </>
    ),
  };
};
