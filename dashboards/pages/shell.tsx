/** The frame around every page. */
import type { VNode } from "preact";
import { useErrorBoundary, useLayoutEffect, useRef } from "preact/hooks";
import type { Language } from "../../model/phrase.ts";
import { hasRole, type User } from "../../store/access/roles.ts";
import { DropAnywhere } from "./data/drop.tsx";
import { call } from "./kit/client.ts";
import { t } from "./kit/language.ts";
import { nameOf } from "./kit/names.ts";
import { routeOf, sections } from "./routes.ts";
import { Button, Failure, Heading, Tabs } from "./ui/layout.tsx";
import { Masthead, SimulatedBanner } from "./ui/masthead.tsx";
import type { View } from "./ui/page.ts";
import type { Shown } from "./visit.tsx";

function Menu({ path, user }: { path: string; user?: User | null }): VNode {
  const { pattern } = routeOf(path);
  const items = sections()
    .filter(({ role }) => !role || (user && hasRole(user, role)))
    .map(({ name, pages }) => ({
      href: Object.keys(pages)[0],
      text: name,
      current: pattern in pages,
    }));
  return <Tabs class="menu" label={t("Sections", "Secciones")} items={items} />;
}

// Loading anew leaves nothing of this user's, such as a draft, for the next.
const logOut = () => call("DELETE /api/session").finally(() => location.reload());

function Main({ view }: { view: View }): VNode {
  const [error, forget] = useErrorBoundary((fault) => console.error(fault));
  useLayoutEffect(() => void (error && forget()), [view]);
  return (
    <main>
      <Heading {...view} />
      {error ? <Failure error={error} /> : view.body}
    </main>
  );
}

export function Shell({ shown, onLanguage }: { shown: Shown; onLanguage: (language: Language) => void }): VNode {
  const { path, view, session, meta } = shown;
  const lastPath = useRef<string>(undefined);
  useLayoutEffect(() => {
    document.title = `${view.title} · Baliza`;
    const moved = lastPath.current !== path;
    if (moved) scrollTo(0, 0);
    if (lastPath.current && (moved || document.activeElement === document.body))
      document.querySelector("h1")?.focus({ preventScroll: true });
    lastPath.current = path;
  }, [path, view]);
  const loggedOut = session && !session.user;
  const user = session?.accounts && session.user;
  return (
    <>
      <Masthead onLanguage={onLanguage} menu={!loggedOut && <Menu path={path} user={session?.user} />}>
        {user && (
          <span class="account" title={`${user.name} (${nameOf(user.role)})`}>
            {user.name}
          </span>
        )}
        {user && <Button onClick={logOut}>{t("Log out", "Salir")}</Button>}
      </Masthead>
      {meta?.simulated && <SimulatedBanner />}
      {meta && session?.user && hasRole(session.user, "reviewer") && <DropAnywhere meta={meta} />}
      <Main key={loggedOut ? "" : path} view={view} />
    </>
  );
}
