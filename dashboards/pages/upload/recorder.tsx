/** One file, opened: what its columns are, what it leaves open, and what comes of the answers. */
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { FileReading, SavedProfile } from "../../api.ts";
import { batch, howToRead, type Item, isUnstored, readAgain, update } from "../data/batch.ts";
import { refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { t, twin } from "../kit/language.ts";
import type { Known } from "../kit/names.ts";
import { Checkbox, Input } from "../ui/fields.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { useAnswer } from "../ui/hooks.ts";
import { Button, Card, Failure, Notice } from "../ui/layout.tsx";
import { Columns } from "./columns.tsx";
import { answerOf, areAlike, type Draft, hasQuestions, isParticular, withAnswer, withProposals } from "./draft.ts";
import { OtherWays, Unsaid } from "./options.tsx";
import { keyOf, Questions, useAsked } from "./question.tsx";
import { AsRead, RunPreviews } from "./reading.tsx";

interface Props {
  known: Known;
  item: Item & { reading: FileReading };
  profiles: SavedProfile[];
  /** The user asked to see it, so its runs are shown in full. */
  asked: boolean;
  /** The files with these keys are not to open by themselves again. */
  close(keys: number[]): void;
}

function freeName(profiles: SavedProfile[]): string {
  for (let n = 1; ; n++) {
    const name = t("Recorder {n}", "Registrador {n}", { n });
    if (!profiles.some((saved) => saved.name === name)) return name;
  }
}

export function Recorder({ known, item, profiles, asked, close }: Props): VNode {
  const proposing = useRef(hasQuestions(item)).current;
  const start = { profile: item.reading.profile, particulars: item.particulars ?? {} };
  const [draft, setDraft] = useState<Draft>(() => (proposing ? withProposals(start, item.reading.inspection) : start));
  const answer = useAnswer(
    (signal) =>
      call("POST /api/files/:id/read", {
        path: [item.id ?? ""],
        body: { ...howToRead(item), ...draft, detail: true },
        signal,
      }),
    [draft, batch.line],
  );
  const reading = answer.value ?? item.reading;
  const { inspection } = reading;
  // One answer may bring further questions to light.
  useLayoutEffect(() => {
    if (answer.value)
      setDraft((now) =>
        withProposals(now, {
          ...inspection,
          columns: [],
          questions: inspection.questions.filter((it) => proposing || it.required),
        }),
      );
  }, [answer.value]);
  const line = batch.line || inspection.runs[0]?.line || known.lines[0]?.id;
  const everAsked = useAsked([...(item.asked ?? []), ...item.reading.inspection.questions, ...inspection.questions]);
  const needsRoute = everAsked.some(({ about }) => about === "route");
  const stations = useAnswer(
    async (signal) => (needsRoute && line ? call("GET /api/reference/lines/:id", { path: [line], signal }) : undefined),
    [needsRoute, line],
  );

  const open = (key: string) => inspection.questions.some((it) => keyOf(it) === key);
  // The table answers for a column, and a question that lapsed unanswered was about another way of reading.
  const questions = everAsked.filter(
    (it) => open(keyOf(it)) || (it.about !== "column" && answerOf(draft, it) !== undefined),
  );
  // A column that is asked for may not be in the file at all, and then only the refusal says what else would do.
  const answerable = inspection.questions.some(({ required, about }) => required && about !== "column");
  const alike = batch.items.filter((other) => isUnstored(other) && (other.key === item.key || areAlike(item, other)));
  const inGroup = (other: Item) => alike.some(({ key }) => key === other.key);
  const altered = JSON.stringify(draft.profile) !== JSON.stringify(item.reading.profile);
  const saves = altered || (!reading.profile_name && Object.keys(draft.profile).length > 0);

  const save = async ({ name, all }: Values) => {
    // An answer typed just before the button was pressed has not been read yet.
    const final = answer.waiting
      ? await call("POST /api/files/:id/read", { path: [item.id ?? ""], body: { ...howToRead(item), ...draft } })
      : reading;
    if (final.inspection.refusal || final.inspection.questions.some(({ required }) => required)) {
      throw new Error(
        t(
          "The file cannot be read this way yet. Answer what is asked above.",
          "El archivo aún no se puede leer así. Responda a lo que se pregunta arriba.",
        ),
      );
    }
    if (saves)
      await call("POST /api/profiles", {
        body: { name, profile: draft.profile, signature: inspection.signature ?? undefined },
      });
    const own = (other: Item) => Boolean(all) || other.key === item.key;
    const stillOpen = (other: Item) => !own(other) && other.reading?.inspection.questions.some(isParticular);
    update(inGroup, (other) => ({
      profile: draft.profile,
      particulars: own(other) ? draft.particulars : other.particulars,
      asked: questions,
      seen: !stillOpen(other),
      state: "waiting",
    }));
    // A file that is being read at this moment has not met the profile yet.
    readAgain((other) => !other.reading || (other.state === "read" && areAlike(item, other)));
    close([item.key]);
    refresh();
  };
  const leave = () => {
    update(inGroup, { seen: true });
    close(alike.map(({ key }) => key));
  };

  const place = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (asked) place.current?.querySelector<HTMLElement>("header button")?.focus();
  }, []);
  const others = alike.length - 1;
  const note =
    others > 0
      ? t(
          "What you say of its columns also holds for the other files like it: {others}.",
          "Lo que indique de sus columnas vale también para los demás archivos como este: {others}.",
          { others },
        )
      : twin(inspection.format ?? "", inspection.format_es);
  return (
    <div class="stack" ref={place} aria-busy={answer.waiting}>
      <Card
        title={t("How to read {name}", "Cómo se lee {name}", item)}
        note={note}
        actions={<Button onClick={leave}>{t("Close", "Cerrar")}</Button>}
      >
        <Questions
          questions={questions}
          answerOf={(question) => answerOf(draft, question)}
          stations={stations.value?.stations.map(({ name }) => name)}
          onAnswer={(question, given) => setDraft((now) => withAnswer(now, question, given))}
        />
        {answer.error ? (
          <Failure error={answer.error} />
        ) : (
          reading.refusal &&
          !answer.waiting &&
          !answerable && <Notice tone="bad">{twin(reading.refusal, reading.refusal_es)}</Notice>
        )}
        <div class="columns">
          {inspection.columns.length > 0 && (
            <div class="stack">
              <Columns
                columns={inspection.columns}
                profile={draft.profile}
                onProfile={(profile) => setDraft({ ...draft, profile })}
              />
              {proposing && item.reading.inspection.columns.some(({ suggested_role }) => suggested_role) && (
                <p class="quiet">
                  {t(
                    "Unknown headings were filled in from their values. Check them against the chart.",
                    "Los encabezados desconocidos se han propuesto por sus valores. Compruébelos con el gráfico.",
                  )}
                </p>
              )}
            </div>
          )}
          <AsRead known={known} reading={reading} />
        </div>
        <Unsaid
          inspection={inspection}
          draft={draft}
          zoneAsked={questions.some(({ about }) => about === "zone")}
          onDraft={setDraft}
        />
        <Form class="fields ruled" onSubmit={save}>
          {saves && (
            <Input
              label={t("Name of this recorder's profile", "Nombre del perfil de este registrador")}
              name="name"
              value={reading.profile_name ?? freeName(profiles)}
              required
              size={30}
              maxLength={100}
            />
          )}
          <Submit>
            {saves ? t("Save the profile and read", "Guardar el perfil y leer") : t("Read it this way", "Leerlo así")}
          </Submit>
          {others > 0 && (questions.some(isParticular) || draft.particulars.constants) && (
            <Checkbox
              name="all"
              label={t(
                "The day, place, train and driver given here hold for all of them",
                "El día, el lugar, el tren y el maquinista indicados valen para todos",
              )}
            />
          )}
        </Form>
        <OtherWays
          item={item}
          profiles={profiles}
          yaml={reading.profile_yaml}
          onProfile={(profile) => setDraft({ ...draft, profile })}
        />
      </Card>
      {asked && reading.runs.length > 0 && <RunPreviews known={known} reading={reading} />}
    </div>
  );
}
