/** Shows docs/primer-dia.md, which the build puts beside the pages. It uses only headings, lists and bold type. */
import type { ComponentChildren } from "preact";
import { t } from "../kit/language.ts";
import { Card } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";

export const guideTitle = (): string => t("Guide", "Guía");

const inline = (text: string): ComponentChildren =>
  text.split("**").map((part, i) => (i % 2 ? <b key={i}>{part}</b> : part));

function paragraphOf(text: string): ComponentChildren {
  if (text.startsWith("## ")) return <h2>{text.slice(3)}</h2>;
  const [before, ...items] = text.split(/^(?:-|\d+\.) /m);
  if (before) return <p>{inline(text)}</p>;
  const List = text.startsWith("-") ? "ul" : "ol";
  return (
    <List>
      {items.map((item) => (
        <li key={item}>{inline(item)}</li>
      ))}
    </List>
  );
}

export const guidePage: Page = async ({ signal }) => {
  const [title, ...paragraphs] = (await (await fetch("/primer-dia.md", { signal })).text())
    .trim()
    .split(/(?:\r?\n){2,}/);
  return {
    title: title.slice(2),
    body: (
      <Card class="guide">
        <div lang="es">{paragraphs.map(paragraphOf)}</div>
      </Card>
    ),
  };
};
