/** A case's notes and its conclusion. */
import type { VNode } from "preact";
import { letterOf } from "../../../analytics/charts/words.ts";
import type { NewCaseEntry } from "../../../analytics/investigation/save-case.ts";
import type { Case, Investigation, Written } from "../../../analytics/investigation/shapes.ts";
import { refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { clock, dateTime, number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { may, type Visit } from "../kit/view.ts";
import { type ChartLink, useShared } from "../run/link.ts";
import { TextArea } from "../ui/fields.tsx";
import { Form, Submit } from "../ui/form.tsx";
import { Card, More } from "../ui/layout.tsx";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { momentColumns, ShowButton } from "./tables.tsx";

type Saved = NonNullable<Investigation["case"]>;

interface CaseProps {
  visit: Visit;
  found: Investigation;
  saved: Saved;
  link: ChartLink;
}

async function write({ id }: Saved, body: NewCaseEntry): Promise<void> {
  await call("POST /api/cases/:id/entries", { path: [id], body });
  refresh();
}

function writing({ text, by, at }: Written, zone: string): VNode {
  const withheld = t(
    "Only reviewers see this text, since it may name a person.",
    "Solo los revisores ven este texto, porque puede nombrar a una persona.",
  );
  return stacked(
    text === null ? (
      <span class="quiet">{withheld}</span>
    ) : (
      <span class="written" translate={false}>
        {text}
      </span>
    ),
    joined([by && <span translate={false}>{by}</span>, dateTime(at, zone)]),
  );
}

function NoteForm({ found, saved, link }: CaseProps): VNode {
  const ms = useShared(link.pinned) ?? Date.parse(found.focus.time);
  return (
    <Form
      class="fields on-screen"
      onSubmit={async ({ text }, form) => {
        await write(saved, { entry: "note", time: new Date(ms).toISOString(), text });
        form.reset();
      }}
    >
      <div class="whole">
        <TextArea
          label={t("Note at {time}", "Nota a las {time}", { time: clock(ms, found.time_zone) })}
          hint={t(
            "To choose another moment, click it on a chart or in the timeline.",
            "Para elegir otro instante, púlselo en un gráfico o en la cronología.",
          )}
          name="text"
          rows={2}
          maxLength={2000}
          required
        />
      </div>
      <Submit class="">{t("Pin the note", "Fijar la nota")}</Submit>
    </Form>
  );
}

function NotesCard(props: CaseProps & { editing: boolean }): VNode {
  const { found, saved, link, editing } = props;
  const title = t("Notes", "Notas");
  const controls = ({ seq, time }: Saved["notes"][number]) => (
    <div class="actions">
      <ShowButton link={link} time={time} />
      {editing && (
        <Form onSubmit={() => write(saved, { entry: "withdrawal", note: seq })}>
          <Submit class="small">{t("Withdraw", "Retirar")}</Submit>
        </Form>
      )}
    </div>
  );
  return (
    <Card title={title}>
      {saved.notes.length > 0 &&
        table(
          title,
          saved.notes,
          [
            column(t("Mark", "Marca"), (_, i) => <b>{letterOf(i)}</b>, "tight"),
            ...momentColumns<Saved["notes"][number]>(found),
            column("km/h", ({ speed }) => number(speed, 1), "number"),
            column(t("Note", "Nota"), (note) => writing(note, found.time_zone), "wide"),
            column(t("Chart", "Gráfico"), controls, "controls"),
          ],
          { rowKey: ({ seq }) => seq },
        )}
      {editing ? (
        <NoteForm {...props} />
      ) : (
        saved.notes.length === 0 && <p class="quiet">{t("No notes", "Sin notas")}</p>
      )}
    </Card>
  );
}

function History({ history, zone }: { history: Case["history"]; zone: string }): VNode {
  const names = {
    saved: t("Saved", "Guardado"),
    note: t("Note", "Nota"),
    withdrawal: t("Note withdrawn", "Nota retirada"),
    conclusion: t("Conclusion", "Conclusión"),
    reopening: t("Reopened", "Reabierto"),
  };
  return (
    <More summary={t("Every change to this case", "Todos los cambios de este caso")}>
      <ul class="notes">
        {history.map((entry) => (
          <li key={entry.seq}>
            <b>{names[entry.entry]}</b>
            {writing({ ...entry, text: entry.text ?? "" }, zone)}
          </li>
        ))}
      </ul>
    </More>
  );
}

export function CaseCards(props: CaseProps): VNode {
  const { visit, found, saved } = props;
  const { conclusion, history } = saved;
  const reviewer = may(visit, "reviewer");
  return (
    <>
      <NotesCard {...props} editing={reviewer && !conclusion} />
      <Card title={t("Conclusion", "Conclusión")}>
        {conclusion && <div>{writing(conclusion, found.time_zone)}</div>}
        {conclusion && reviewer && (
          <Form class="fields on-screen" onSubmit={() => write(saved, { entry: "reopening" })}>
            <Submit class="">{t("Reopen the case", "Reabrir el caso")}</Submit>
          </Form>
        )}
        {!conclusion && !reviewer && <p class="quiet">{t("The case is still open.", "El caso sigue abierto.")}</p>}
        {!conclusion && reviewer && (
          <Form class="fields on-screen" onSubmit={({ text }) => write(saved, { entry: "conclusion", text })}>
            <div class="whole">
              <TextArea
                label={t("What the evidence shows", "Qué muestran las pruebas")}
                name="text"
                value={history.findLast(({ entry }) => entry === "conclusion")?.text}
                rows={3}
                maxLength={10_000}
                required
              />
            </div>
            <Submit>{t("Conclude the case", "Concluir el caso")}</Submit>
          </Form>
        )}
        <History history={history} zone={found.time_zone} />
      </Card>
    </>
  );
}
