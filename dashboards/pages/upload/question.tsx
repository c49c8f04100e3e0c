/** What a file leaves open, asked in plain words. */
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { Answer, Question } from "../../../model/question.ts";
import type { Route } from "../../../model/route.ts";
import { say, t } from "../kit/language.ts";
import { type Choice, Input, pkIn, Select } from "../ui/fields.tsx";
import { Form, Submit } from "../ui/form.tsx";
import { zoneChoices } from "../ui/zones.ts";

export const keyOf = ({ setting }: Pick<Question, "setting">): string => setting.join("/");

export function answerIn(settings: object, { setting }: Pick<Question, "setting">): Answer | undefined {
  // A column may be given by its heading alone.
  const inside = (group: unknown, key: string) =>
    typeof group === "string" ? (key === "column" ? group : undefined) : (group as Record<string, unknown>)?.[key];
  return setting.reduce<unknown>(inside, settings) as Answer | undefined;
}

/** A question stays on the screen once it is answered, so that the answer can be changed. */
export function useAsked<Asked extends Question>(open: Asked[]): Asked[] {
  const asked = useRef(new Map<string, Asked>()).current;
  for (const question of open) asked.set(keyOf(question), question);
  return [...asked.values()];
}

interface Props<Value = Answer> {
  question: Question;
  answer?: Value;
  onAnswer(answer: Value): void;
}

function RouteFields({ question, answer, onAnswer, stations }: Props<Route> & { stations?: string[] }): VNode {
  const typed = useRef({ from: String(answer?.from ?? ""), direction: answer?.direction ?? "" }).current;
  const change = (part: Partial<typeof typed>) => {
    const { from, direction } = Object.assign(typed, part);
    if (from && direction)
      onAnswer({ from: /^-?[\d.,+]+$/.test(from) ? pkIn(from) : from, direction: direction as Route["direction"] });
  };
  const directions: Choice[] = [
    ["", t("Choose…", "Elija…")],
    ["increasing", t("Towards higher PK", "Hacia PK mayores")],
    ["decreasing", t("Towards lower PK", "Hacia PK menores")],
  ];
  return (
    <fieldset class="fields">
      <legend>{say(question.text)}</legend>
      <Input
        label={t("Starting PK or station", "PK o estación de salida")}
        value={typed.from}
        known={stations}
        size={20}
        onChange={(event) => change({ from: event.currentTarget.value.trim() })}
      />
      <Select
        label={t("Direction", "Sentido")}
        value={typed.direction}
        choices={directions}
        onValue={(direction) => change({ direction })}
      />
    </fieldset>
  );
}

function QuestionField({ question, answer, onAnswer, stations }: Props & { stations?: string[] }): VNode {
  const { about, options, suggested } = question;
  const label = say(question.text);
  const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
  const hint =
    suggested !== undefined &&
    same(answer, suggested) &&
    t("This is a proposal. Check it.", "Es una propuesta. Compruébela.");
  if (about === "route")
    return <RouteFields question={question} answer={answer as Route} onAnswer={onAnswer} stations={stations} />;
  if (about === "day") {
    // A year is whole only at its fourth digit.
    return (
      <Input
        label={label}
        hint={hint}
        type="date"
        value={answer as string}
        onValue={(day) => day >= "1900" && onAnswer(day)}
      />
    );
  }
  if (options.length === 0) {
    return (
      <Form class="fields" onSubmit={({ typed }) => onAnswer(about === "header" ? typed.split(/\s*[,;]\s*/) : typed)}>
        <Input
          label={label}
          hint={hint}
          name="typed"
          value={answer as string}
          required
          size={about === "header" ? 60 : undefined}
        />
        <Submit>{t("Go on", "Seguir")}</Submit>
      </Form>
    );
  }
  const offered = options.map((option): Choice => [JSON.stringify(option.value), say(option.label)]);
  const zones = about === "zone" ? zoneChoices().filter(([zone]) => !options.some(({ value }) => value === zone)) : [];
  const choices = [...offered, ...zones.map(([zone, name]): Choice => [JSON.stringify(zone), name])];
  return (
    <Select
      label={label}
      hint={hint}
      value={JSON.stringify(answer)}
      choices={answer === undefined ? [["", t("Choose…", "Elija…")], ...choices] : choices}
      onValue={(value) => value && onAnswer(JSON.parse(value))}
    />
  );
}

interface ListProps<Asked> {
  questions: Asked[];
  answerOf(question: Asked): Answer | undefined;
  onAnswer(question: Asked, answer: Answer): void;
  stations?: string[];
}

export function Questions<Asked extends Question>({
  questions,
  answerOf,
  onAnswer,
  stations,
}: ListProps<Asked>): VNode | null {
  if (questions.length === 0) return null;
  return (
    <div class="questions">
      {questions.map((question) => (
        <QuestionField
          key={keyOf(question)}
          question={question}
          answer={answerOf(question)}
          stations={stations}
          onAnswer={(answer) => onAnswer(question, answer)}
        />
      ))}
    </div>
  );
}
