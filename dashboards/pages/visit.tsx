/** From the address to what is shown: the session, the page, or why there is none. */
import type { Meta, Session } from "../api.ts";
import { currentQuery, refresh } from "./kit/address.ts";
import { call, clientEvents, Refusal } from "./kit/client.ts";
import { t } from "./kit/language.ts";
import { loginView } from "./login.tsx";
import { routeOf, sections } from "./routes.ts";
import { Button, Card, Empty, Failure, LinkButton } from "./ui/layout.tsx";
import type { View } from "./ui/page.ts";

export interface Shown {
  path: string;
  view: View;
  session?: Session;
  meta?: Meta;
}

const META_LASTS_MS = 30_000;

let session: Session | undefined;
let meta: Meta | undefined;
let metaAtMs = 0;

function startOver(): void {
  session = meta = undefined;
  refresh();
}

clientEvents.addEventListener("ended", startOver);
clientEvents.addEventListener("written", () => {
  metaAtMs = 0;
});

function notFound(): View {
  const help = t(
    "The address may be mistyped, or what it named may have been replaced.",
    "La dirección puede estar mal escrita, o lo que nombraba puede haberse sustituido.",
  );
  return {
    title: t("Not found", "No encontrado"),
    body: (
      <Card>
        <Empty title={t("There is nothing at this address", "No hay nada en esta dirección")} help={help}>
          <LinkButton href="/">{t("Go to the fleet", "Ir a la flota")}</LinkButton>
        </Empty>
      </Card>
    ),
  };
}

function failedView(error: unknown): View {
  if (error instanceof Refusal && error.status === 404) return notFound();
  if (!(error instanceof Refusal)) console.error(error);
  return {
    title: t("This page could not be shown", "No se ha podido mostrar esta página"),
    body: (
      <>
        <Failure error={error} />
        <div class="actions">
          <Button onClick={refresh}>{t("Try again", "Reintentar")}</Button>
          {location.search && (
            <LinkButton href={location.pathname}>{t("Clear the filters", "Limpiar los filtros")}</LinkButton>
          )}
        </div>
      </>
    ),
  };
}

async function viewOf(path: string, signal: AbortSignal): Promise<View> {
  session ??= await call("GET /api/session", { signal });
  const { user } = session;
  if (!user) return loginView(startOver);
  if (!meta || Date.now() - metaAtMs > META_LASTS_MS) {
    meta = await call("GET /api/meta", { signal });
    metaAtMs = Date.now();
  }
  const { pattern, id } = routeOf(path);
  const page = sections().find(({ pages }) => pages[pattern])?.pages[pattern];
  return page ? page({ id: decodeURIComponent(id), query: currentQuery(), meta, user, signal }) : notFound();
}

/** Gives nothing when the user has gone elsewhere meanwhile. */
export async function visit(signal: AbortSignal): Promise<Shown | undefined> {
  const path = location.pathname;
  const view = await viewOf(path, signal).catch((error) => (signal.aborted ? undefined : failedView(error)));
  return view && !signal.aborted ? { path, view, session, meta } : undefined;
}
