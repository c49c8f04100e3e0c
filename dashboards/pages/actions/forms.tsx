import type { VNode } from "preact";
import { addDays } from "../../../model/calendar.ts";
import { DIRECT_CAUSE_CODES, type DirectCause } from "../../../model/glossary/direct-causes.ts";
import { localDay } from "../../../model/time-zone.ts";
import type { Action } from "../../api.ts";
import { go, pathTo, refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { type Choice, Input, Select, TextArea } from "../ui/fields.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { MOST_CHARACTERS } from "./frame.tsx";
import { causeText } from "./parts.tsx";

/** Our default, which the form offers. */
const DUE_IN_DAYS = 30;

const todayOf = ({ meta }: Visit): string => localDay(meta.time_zone, Date.now());
const planOf = ({ cause, description, owner, due }: Values) => ({
  cause: cause as DirectCause,
  description,
  owner,
  due,
});

function PlanFields({ plan }: { plan: Partial<Action> }): VNode {
  // The cause is never guessed: the recording shows what happened, and not why.
  const causes: Choice[] = [
    ["", t("Choose…", "Elija…")],
    ...DIRECT_CAUSE_CODES.map((code): Choice => [code, causeText(code)]),
  ];
  return (
    <>
      <TextArea
        label={nameOf("to_do")}
        name="description"
        value={plan.description}
        required
        rows={3}
        maxLength={MOST_CHARACTERS}
      />
      <Select
        label={nameOf("cause")}
        hint={t("As in RD 929/2020, annex III", "Según el anexo III del RD 929/2020")}
        name="cause"
        value={plan.cause}
        choices={causes}
        required
      />
      <div class="fields">
        <Input label={nameOf("owner")} name="owner" value={plan.owner} required maxLength={200} />
        <Input label={nameOf("due")} name="due" value={plan.due} type="date" required />
      </div>
    </>
  );
}

export function OpenForm({ visit, findings }: { visit: Visit; findings: string[] }): VNode {
  async function open(values: Values): Promise<void> {
    go(pathTo("actions", (await call("POST /api/actions", { body: { findings, ...planOf(values) } })).id));
  }
  return (
    <Form class="decision" onSubmit={open}>
      <PlanFields plan={{ due: addDays(todayOf(visit), DUE_IN_DAYS) }} />
      <div class="actions">
        <Submit>{t("Open the action", "Abrir la medida")}</Submit>
      </div>
    </Form>
  );
}

export function ChangeForm({ action }: { action: Action }): VNode {
  const reopen = action.state === "closed";
  async function change(values: Values): Promise<void> {
    await call("POST /api/actions/:id", { path: [action.id], body: { ...planOf(values), reopen } });
    refresh();
  }
  return (
    <Form class="decision" onSubmit={change}>
      <PlanFields plan={action} />
      <div class="actions">
        <Submit class="">{reopen ? t("Reopen", "Reabrir") : t("Save the changes", "Guardar los cambios")}</Submit>
      </div>
    </Form>
  );
}

export function CloseForm({ visit, action }: { visit: Visit; action: Action }): VNode {
  async function close({ closure, closed_on }: Values): Promise<void> {
    await call("POST /api/actions/:id/closure", { path: [action.id], body: { closure, closed_on } });
    refresh();
  }
  return (
    <Form class="decision" onSubmit={close}>
      <TextArea label={nameOf("closure")} name="closure" required rows={3} maxLength={MOST_CHARACTERS} />
      <div class="fields">
        <Input
          label={t("Done on", "Realizada el")}
          name="closed_on"
          value={todayOf(visit)}
          max={todayOf(visit)}
          type="date"
          required
        />
        <Submit>{t("Close the action", "Cerrar la medida")}</Submit>
      </div>
    </Form>
  );
}
