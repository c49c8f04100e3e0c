import { type Context, Hono, type MiddlewareHandler } from "hono";
import { routePath } from "hono/route";
import { Uploads } from "../../analytics/uploads/uploads.ts";
import { NotWaiting } from "../../analytics/uploads/waiting.ts";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { AccessLog } from "../../store/access/access-log.ts";
import { lensOf } from "../../store/access/lens.ts";
import { addressOf, guard } from "./guard.ts";
import { createIdentity, type Identity } from "./identity.ts";
import { liveRoutes } from "./live.ts";
import { createMetrics, type Metrics } from "./metrics.ts";
import { pages } from "./pages.ts";
import { invalid, Refusal } from "./refusal.ts";
import type { Env, Route, Site } from "./route.ts";
import { ACCOUNT_ROUTES } from "./routes/accounts.ts";
import { ACTION_ROUTES } from "./routes/actions.ts";
import { DRIVER_ROUTES } from "./routes/drivers.ts";
import { FINDING_ROUTES } from "./routes/findings.ts";
import { fleetRoutes } from "./routes/fleet.ts";
import { INVESTIGATION_ROUTES } from "./routes/investigation.ts";
import { PROFILE_ROUTES } from "./routes/profiles.ts";
import { referenceRoutes } from "./routes/reference.ts";
import { REPORT_ROUTES } from "./routes/reports.ts";
import { RUN_ROUTES } from "./routes/runs.ts";
import { SETTING_ROUTES } from "./routes/settings.ts";
import { SQL_ROUTES } from "./routes/sql.ts";
import { uploadRoutes } from "./routes/uploads.ts";

/** Every route behind a login. */
export function routesOf(site: Site, identity: Identity): Route[] {
  const uploads = new Uploads(site.store, site.maxUploadBytes);
  return [
    ...fleetRoutes(site),
    ...FINDING_ROUTES,
    ...DRIVER_ROUTES,
    ...ACTION_ROUTES,
    ...RUN_ROUTES,
    ...uploadRoutes(site, uploads),
    ...PROFILE_ROUTES,
    ...referenceRoutes(site, uploads),
    ...liveRoutes(site, identity),
    ...INVESTIGATION_ROUTES,
    ...SQL_ROUTES,
    ...REPORT_ROUTES,
    ...ACCOUNT_ROUTES,
    ...SETTING_ROUTES,
  ];
}

/** The server's log names routes and never what was asked for, which may name a driver. That goes to the access log. */
function observed(site: Site, metrics: Metrics, accessLog: AccessLog): MiddlewareHandler<Env> {
  return async (c, next) => {
    const beganMs = performance.now();
    await next();
    const ms = Math.round(performance.now() - beganMs);
    const [route, { status }, { user, subject }] = [`${c.req.method} ${routePath(c)}`, c.res, c.var];
    metrics.observe(route, status, ms / 1000);
    if (site.logRequests) site.log.info("request", { route, status, ms, account: user?.name });
    if (subject === undefined) return;
    const { name: account = null, role = null, token = null } = user ?? {};
    accessLog.record({ account, role, token, address: addressOf(c, site), action: route, subject, status });
  };
}

async function answer(site: Site, identity: Identity, route: Route, c: Context<Env>): Promise<Response> {
  const { store, stopping } = site;
  const user = await identity.require(c, route.role).finally(() => {
    // What a known user was refused is logged too. Strangers could fill the disk.
    if (route.logged && c.var.user) c.set("subject", c.env.incoming.url);
  });
  const ending = new AbortController();
  const end = (): void => {
    ending.abort();
    stopping.removeEventListener("abort", end);
  };
  stopping.addEventListener("abort", end);
  c.env.outgoing.once("close", end);
  if (stopping.aborted || c.env.outgoing.destroyed) end();
  const [id = ""] = Object.values<string>(c.req.param());
  const result = await route.answer({ c, store, user, id, lens: await lensOf(store, user), signal: ending.signal });
  return result instanceof Response ? result : Response.json(result);
}

async function health({ store, stream, stopping }: Site): Promise<Response> {
  const answers = await store.rows("SELECT 1 FROM settings LIMIT 1").then(
    () => true,
    () => false,
  );
  const fed = stream?.health();
  const parts = { store: answers, ...(fed && { stream: fed.ok }) };
  // A restart would mend neither of these, so they are told without failing the check.
  const told = fed && { stream_losses: fed.losses ?? 0, stream_warnings: fed.warnings?.length ?? 0 };
  const ok = !stopping.aborted && Object.values(parts).every(Boolean);
  return Response.json({ ok, ...parts, ...told }, { status: ok ? 200 : 503 });
}

export function createApp(site: Site, accessLog: AccessLog): Hono<Env> {
  const identity = createIdentity(site);
  const metrics = createMetrics(site);
  const app = new Hono<Env>().use(observed(site, metrics, accessLog), guard(site)).route("/", identity.routes);
  for (const route of routesOf(site, identity)) {
    const [method, path] = route.key.split(" ");
    app.on(method, path, (c) => answer(site, identity, route, c));
  }
  const unknown = (): Response =>
    new Refusal(
      "not_found",
      phrase("There is no such route. See docs/api.md.", "Esa dirección no existe en el servidor."),
    ).response;
  return app
    .get("/health", () => health(site))
    .get("/metrics", (c) => identity.require(c, "viewer").then(metrics.response))
    .all("/api/*", unknown)
    .get("*", pages())
    .notFound(unknown)
    .onError((error, c) => {
      if (error instanceof Refusal) return error.response;
      if (error instanceof NotWaiting) return new Refusal("not_found", error.sentence).response;
      if (error instanceof InputError) return invalid(error).response;
      // A caller who left is no fault.
      if (error.name !== "AbortError") site.log.error("fault", { route: routePath(c), stack: error.stack });
      return new Refusal(
        "internal",
        phrase(
          "Baliza failed on this request. The server's log has the cause.",
          "Baliza ha fallado al atender la petición. La causa está en el registro del servidor.",
        ),
      ).response;
    });
}
