/** A list of findings from which a reviewer ticks several, to decide them, act on them or go through them with the driver. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ListedFinding } from "../../api.ts";
import { DebriefButton, MOST_CHARACTERS, newActionHref } from "../actions/frame.tsx";
import { refresh } from "../kit/address.ts";
import { dateTime, number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf, zoneOf } from "../kit/names.ts";
import { may, type Visit } from "../kit/view.ts";
import { Checkbox, type Choice, Input, Select } from "../ui/fields.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { LinkButton } from "../ui/layout.tsx";
import { FindingsTable, findingTitle } from "../ui/lists.tsx";
import { column } from "../ui/table.tsx";
import { decide, decisionChoices } from "./decision.tsx";

function ChosenBar({ chosen, done }: { chosen: ListedFinding[]; done: () => void }): VNode {
  const choices = decisionChoices(chosen).map(([value, name]): Choice => [value, name]);
  const oneDriver = new Set(chosen.map(({ driver }) => driver)).size === 1;
  async function save(values: Values): Promise<void> {
    await decide(chosen, values);
    done();
    refresh();
  }
  return (
    <div class="chosen-bar on-screen">
      <Form class="fields" onSubmit={save}>
        <Select
          label={t("Decision", "Decisión")}
          name="decision"
          choices={[["", t("Choose…", "Elija…")], ...choices]}
          required
        />
        <Input label={nameOf("reason")} name="reason" required maxLength={MOST_CHARACTERS} />
        <Submit>
          {t("Decide those chosen ({count})", "Decidir los elegidos ({count})", { count: number(chosen.length) })}
        </Submit>
      </Form>
      <LinkButton href={newActionHref(chosen)}>
        {t("Open a corrective action", "Abrir una medida correctora")}
      </LinkButton>
      {oneDriver && <DebriefButton findings={chosen.map(({ id }) => id).join()} />}
    </div>
  );
}

export function ChoosableFindings({
  visit,
  findings,
  queue,
}: {
  visit: Visit;
  findings: ListedFinding[];
  queue: object;
}): VNode {
  const { meta } = visit;
  const [ticked, setTicked] = useState<string[]>([]);
  if (!may(visit, "reviewer")) return <FindingsTable known={meta} findings={findings} queue={queue} />;
  // Only what is in sight can be decided: a tick on another page of the list does not count.
  const chosen = findings.filter(({ id }) => ticked.includes(id));
  const tick = (one: ListedFinding) => (
    <input
      type="checkbox"
      aria-label={t("Choose {title}, {time}", "Elegir {title}, {time}", {
        title: findingTitle(meta, one),
        time: dateTime(one.start, zoneOf(meta, one.line)),
      })}
      checked={chosen.includes(one)}
      onChange={() => setTicked(chosen.includes(one) ? ticked.filter((id) => id !== one.id) : [...ticked, one.id])}
    />
  );
  return (
    <>
      <div class="on-screen">
        <Checkbox
          label={t("Choose all on this page", "Elegir todos los de esta página")}
          checked={chosen.length === findings.length}
          onValue={(all) => setTicked(all ? findings.map(({ id }) => id) : [])}
        />
      </div>
      <FindingsTable
        known={meta}
        findings={findings}
        queue={queue}
        leading={column(t("Choose", "Elegir"), tick, "controls")}
      />
      {chosen.length > 0 && <ChosenBar chosen={chosen} done={() => setTicked([])} />}
    </>
  );
}
