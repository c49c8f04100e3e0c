/** The files that are not recordings, read together into lines and lists, and shown before they are saved. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { FILE_NAMES, type FileKind } from "../../../model/glossary/reference.ts";
import { answered } from "../../../model/question.ts";
import type { Holdings, ImportPreview, IntakeSettings, ReferencePreview } from "../../api.ts";
import { batch, discard, type Item, readAgain, update } from "../data/batch.ts";
import { Effects, saveText } from "../data/change.tsx";
import { LinePicture } from "../data/line-picture.tsx";
import { ListRows, listOf, otherLists } from "../data/lists.tsx";
import { lineTable, ltvTable, rulebookChoices, trainTable } from "../data/tables.tsx";
import { refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { say, t } from "../kit/language.ts";
import { type Known, nameOf } from "../kit/names.ts";
import { Checkbox, type Choice, Input, Select } from "../ui/fields.tsx";
import { Form, Submit } from "../ui/form.tsx";
import { useAnswer } from "../ui/hooks.ts";
import { Button, Card, Failure, Loading, More, Notice } from "../ui/layout.tsx";
import { zoneChoices } from "../ui/zones.ts";
import { answerIn, keyOf, Questions, useAsked } from "./question.tsx";

const LINE_KINDS: FileKind[] = ["line", "speeds", "stations", "kilometre_points", "track", "sections", "osm"];
const REMARKS_OPEN = 15;

interface SettingsProps {
  kinds: FileKind[];
  stored: Holdings;
  preview?: ImportPreview;
  settings: IntakeSettings;
  onSettings(change: IntakeSettings): void;
}

function Settings({ kinds, stored, preview, settings, onSettings }: SettingsProps): VNode {
  const drawsLines = kinds.some((kind) => LINE_KINDS.includes(kind));
  const lines = preview?.holdings?.lines ?? [];
  const only = lines.length === 1 ? lines[0] : undefined;
  const typed = (name: "line" | "name") => (event: { currentTarget: HTMLInputElement }) =>
    onSettings({ [name]: event.currentTarget.value.trim() || undefined });
  const chosen = (name: keyof IntakeSettings) => (value: string) => onSettings({ [name]: value || undefined });
  const dated = (name: "date" | "until") => (day: string) => (!day || day >= "1900") && chosen(name)(day);
  const orAsItIs = (choices: Choice[]): Choice[] => (only ? choices : [["", t("Automatic", "Automático")], ...choices]);
  return (
    <div class="fields top">
      {kinds.some((kind) => !["train", "rulebook", "timetable"].includes(kind)) && (
        <Input
          label={t("Line number", "Número de la línea")}
          value={settings.line ?? only?.id}
          known={stored.lines.map(({ id }) => id)}
          size={12}
          onChange={typed("line")}
        />
      )}
      {drawsLines && (
        <>
          {lines.length <= 1 && (
            <Input
              label={t("Name (optional)", "Nombre (opcional)")}
              value={settings.name ?? only?.name}
              size={26}
              maxLength={200}
              onChange={typed("name")}
            />
          )}
          <Select
            class="long"
            label={nameOf("rulebook")}
            value={settings.rulebook ?? only?.rulebook}
            choices={orAsItIs(rulebookChoices([...stored.rulebooks, ...(preview?.holdings?.rulebooks ?? [])]))}
            onValue={chosen("rulebook")}
          />
          <Select
            label={t("Time zone", "Zona horaria")}
            value={settings.timezone ?? only?.timezone}
            choices={orAsItIs(zoneChoices())}
            onValue={chosen("timezone")}
          />
        </>
      )}
      {kinds.includes("ltvs") && (
        <div class="fields whole">
          <Input
            label={t("Undated LTVs apply from", "Las LTV sin fecha rigen desde")}
            type="date"
            value={settings.date}
            onValue={dated("date")}
          />
          <Input
            label={t("Those with no end, until", "Las que no tienen fin, hasta")}
            type="date"
            value={settings.until}
            onValue={dated("until")}
          />
        </div>
      )}
      {kinds.includes("speeds") && (
        <div class="whole">
          <Checkbox
            label={t(
              "These limits are not official, so an excess is only an advisory",
              "Estos límites no son oficiales, así que un exceso es solo un aviso",
            )}
            checked={settings.unofficial}
            onValue={(unofficial) => onSettings({ unofficial })}
          />
        </div>
      )}
    </div>
  );
}

function Contents({
  known: stored,
  rulebooks,
  preview,
}: {
  known: Known;
  rulebooks: Holdings["rulebooks"];
  preview: ImportPreview & { holdings: Holdings };
}): VNode {
  const { holdings, drawings, remarks, effects } = preview;
  const known = {
    ...stored,
    lines: [
      ...holdings.lines.map(({ id, name, timezone }) => ({ id, name, time_zone: timezone ?? "UTC" })),
      ...stored.lines,
    ],
  };
  const lists = [
    listOf("ltvs", holdings.ltvs, (rows) => ltvTable(known, rows)),
    listOf("train", holdings.trains, (rows) => trainTable(rows)),
    ...otherLists(known, holdings),
  ];
  const listed = (some: typeof remarks) => (
    <ul class="summary">
      {some.map((remark, i) => (
        <li key={i}>{say(remark)}</li>
      ))}
    </ul>
  );
  return (
    <>
      {holdings.lines.length > 1 && (
        <div class="short">{lineTable(holdings.lines, [...rulebooks, ...holdings.rulebooks])}</div>
      )}
      {drawings.map((line) => (
        <div class="stack" key={line.id}>
          <h3>{`${nameOf("line")} ${line.id}`}</h3>
          <LinePicture line={line} ltvs={holdings.ltvs.first} />
        </div>
      ))}
      {listed(remarks.slice(0, REMARKS_OPEN))}
      {remarks.length > REMARKS_OPEN && (
        <More
          summary={t("{count} more remarks", "{count} observaciones más", { count: remarks.length - REMARKS_OPEN })}
        >
          {listed(remarks.slice(REMARKS_OPEN))}
        </More>
      )}
      {lists
        .filter(({ total }) => total > 0)
        .map((list) => (
          <div class="stack" key={list.kind}>
            <h3>{`${say(FILE_NAMES[list.kind])} (${list.total})`}</h3>
            <ListRows list={list} />
          </div>
        ))}
      {effects && effects.runs > 0 && (
        <>
          <h3>{t("What this would change", "Qué cambiaría")}</h3>
          <Effects known={known} preview={effects} />
        </>
      )}
    </>
  );
}

interface Props {
  known: Known;
  stored: Holdings;
  items: Item[];
  onSaved(result: ReferencePreview): void;
}

export function ReferenceImport({ known, stored, items, onSaved }: Props): VNode {
  const [settings, setSettings] = useState<IntakeSettings>({ line: batch.importLine });
  const body = { files: items.map(({ id = "", kind }) => ({ id, kind })), settings };
  const {
    value: preview,
    error,
    waiting,
  } = useAnswer(
    (signal) => call("POST /api/imports/preview", { body, signal }),
    [JSON.stringify({ ...body, settings: { ...settings, name: undefined } })],
  );
  const questions = useAsked(preview?.question ? [preview.question] : []).filter(
    (it) => it.setting[0] !== "line" || keyOf(it) === keyOf(preview?.question ?? { setting: [] }),
  );
  const among = (item: Item) => items.some(({ key }) => key === item.key);
  const save = async () => {
    onSaved(await call("POST /api/imports/apply", { body }));
    batch.importLine = undefined;
    update(among, { state: "stored" });
    readAgain();
    refresh();
  };
  const actions = (
    <Form class="actions" onSubmit={save}>
      <Button onClick={() => discard(among)}>{t("Discard", "Descartar")}</Button>
      <Submit disabled={waiting || !preview?.holdings}>{saveText(preview?.effects)}</Submit>
    </Form>
  );
  const kinds = [...new Set(items.map(({ kind }) => kind))];
  return (
    <div aria-busy={waiting}>
      <Card
        title={kinds.map((kind) => say(FILE_NAMES[kind])).join(" · ")}
        note={t(
          "This is what the files say. Nothing is saved yet.",
          "Esto es lo que dicen los archivos. Aún no se ha guardado nada.",
        )}
        actions={actions}
      >
        <Questions
          questions={questions}
          answerOf={(question) => answerIn(settings, question)}
          onAnswer={(question, answer) =>
            setSettings((now) => answered(now as object, question, answer) as IntakeSettings)
          }
        />
        {preview && !preview.question && (
          <Settings
            kinds={kinds}
            stored={stored}
            preview={preview}
            settings={settings}
            onSettings={(change) => setSettings((now) => ({ ...now, ...change }))}
          />
        )}
        {error ? <Failure error={error} /> : !preview && <Loading />}
        {preview?.refusal && !preview.question && <Notice tone="bad">{say(preview.refusal)}</Notice>}
        {preview?.holdings && (
          <Contents known={known} rulebooks={stored.rulebooks} preview={{ ...preview, holdings: preview.holdings }} />
        )}
      </Card>
    </div>
  );
}
