/** The pieces that pages are made of. */
import { type ComponentChildren, Fragment, type VNode } from "preact";
import { useState } from "preact/hooks";
import { failureText } from "../kit/client.ts";
import { t } from "../kit/language.ts";
import type { Answer } from "./hooks.ts";
import type { View } from "./page.ts";

type Holding<Props = object> = Props & { children?: ComponentChildren };
export type Pair = [label: string, value: ComponentChildren];

export function Heading({ title, badge, subtitle, actions }: Omit<View, "body">): VNode {
  return (
    <div class="heading">
      <div>
        <div class="title">
          <h1 tabIndex={-1}>{title}</h1>
          {badge}
        </div>
        {subtitle && <p class="quiet">{subtitle}</p>}
      </div>
      {actions && <div class="actions">{actions}</div>}
    </div>
  );
}

type CardProps = Holding<{ title?: string; note?: ComponentChildren; actions?: ComponentChildren; class?: string }>;

export function Card({ title, note, actions, children, class: kind = "" }: CardProps): VNode {
  return (
    <section class={`card ${kind}`}>
      {title && (
        <header>
          <div>
            <h2>{title}</h2>
            {note && <p class="quiet">{note}</p>}
          </div>
          {actions && <div class="actions">{actions}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

export function LinkButton({ href, primary, children }: Holding<{ href: string; primary?: boolean }>): VNode {
  return (
    <a href={href} class={primary ? "button primary" : "button"}>
      {children}
    </a>
  );
}

export function Download({ href, children }: Holding<{ href: string }>): VNode {
  return (
    <a href={href} class="button download" download="">
      {children}
    </a>
  );
}

type ButtonProps = Holding<{
  onClick: () => unknown;
  class?: string;
  disabled?: boolean;
  "aria-label"?: string;
  "aria-pressed"?: boolean;
}>;

export const Button = (props: ButtonProps): VNode => <button type="button" {...props} />;

export const Tiles = ({ children }: Holding): VNode => <dl class="tiles">{children}</dl>;

/** A figure under its label. The children are its detail. */
export function Tile({
  label,
  value,
  href,
  children,
}: Holding<{ label: string; value: ComponentChildren; href?: string }>): VNode {
  return (
    <div class="tile">
      <dt>{label}</dt>
      <dd class="figure">
        {href ? (
          <a href={href}>
            {value}
            <span class="unseen"> {label}</span>
          </a>
        ) : (
          value
        )}
      </dd>
      {children && <dd class="quiet">{children}</dd>}
    </div>
  );
}

const given = (pairs: Pair[]): Pair[] => pairs.filter(([, value]) => value || value === 0);

/** Labelled values, one under another. One with no value is left out. */
export function Facts({ pairs }: { pairs: Pair[] }): VNode {
  return (
    <dl class="facts">
      {given(pairs).map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

/** Labelled values in a row. One with no value is left out. */
export function Strip({ pairs }: { pairs: Pair[] }): VNode {
  return (
    <dl class="strip">
      {given(pairs).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export interface Tab {
  href: string;
  text: ComponentChildren;
  current: boolean;
}

export function Tabs({ label, items, class: kind = "tabs" }: { label: string; items: Tab[]; class?: string }): VNode {
  return (
    <nav class={kind} aria-label={label}>
      {items.map(({ href, text, current }, i) => (
        <a key={i} href={href} aria-current={current || undefined}>
          {text}
        </a>
      ))}
    </nav>
  );
}

/** Tabs between sister pages, given as their names by path. */
export function PageTabs({ label, pages }: { label: string; pages: Record<string, string> }): VNode {
  const items = Object.entries(pages).map(([href, text]) => ({
    href,
    text,
    current: location.pathname.startsWith(href),
  }));
  return <Tabs label={label} items={items} />;
}

/** The children are what can be done about it. */
export function Empty({ title, help, children }: Holding<{ title: string; help?: ComponentChildren }>): VNode {
  return (
    <div class="empty">
      <p class="lead">{title}</p>
      {help && <p class="quiet">{help}</p>}
      {children}
    </div>
  );
}

export function Notice({ tone, children }: Holding<{ tone: "good" | "bad" | "warn" | "plain" }>): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <div>{children}</div>
    </div>
  );
}

export const Failure = ({ error }: { error: unknown }): VNode => <Notice tone="bad">{failureText(error)}</Notice>;

export function Loading({ children = t("Loading…", "Cargando…") }: Holding): VNode {
  return (
    <p class="loading" role="status">
      {children}
    </p>
  );
}

/** What `useAnswer` gave: its value, its failure, or that it is awaited. */
export function Answered<T>({
  answer,
  children,
}: {
  answer: Answer<T>;
  children: (value: T) => ComponentChildren;
}): ComponentChildren {
  if (answer.error) return <Failure error={answer.error} />;
  return answer.value === undefined ? <Loading /> : children(answer.value);
}

/** Folded until it is asked for. With `lazy` its content is made only then, as a chart must be, which needs a width. */
export function More({ summary, lazy, children }: Holding<{ summary: string; lazy?: boolean }>): VNode {
  const [opened, setOpened] = useState(false);
  return (
    <details onToggle={() => setOpened(true)}>
      <summary>{summary}</summary>
      {(opened || !lazy) && children}
    </details>
  );
}
