import { once } from "node:events";
import { request } from "node:http";
import { expect, test, vi } from "vitest";
import { readAccessLog } from "../../../store/access/access-log.ts";
import { addAccount, changeAccount, removeAccount } from "../../../store/access/accounts.ts";
import { clientOf, PASSWORD, startServer } from "../../support/server.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

/** fetch will not send a Host of its caller's choice. */
async function statusWith(server, headers, path = "/api/meta") {
  const [response] = await once(request(server.url + path, { headers, agent: false }).end(), "response");
  response.resume();
  return response.statusCode;
}

const logIn = (server, name, password = PASSWORD, headers = {}) =>
  server.send("POST", "/api/session", { name, password }, headers);
const withCookie = (server, { headers }) => clientOf(server.url, { cookie: headers.get("set-cookie").split(";")[0] });

test("with no accounts, loopback is the admin, but only under its own name and from its own pages", async () => {
  const server = await startServer(await newStore());
  expect(await server.get("/api/session")).toEqual({ user: { name: "local", role: "admin" }, accounts: false });
  expect(await statusWith(server, { host: "localhost:9000", origin: "http://localhost:9000" })).toBe(200);
  expect(await statusWith(server, { host: "rebound.example" })).toBe(403);
  expect(await statusWith(server, { host: "127.0.0.1.example" })).toBe(403);
  for (const origin of ["https://other.example", "http://127.0.0.1:1", "null"])
    expect(await statusWith(server, { origin })).toBe(403);
  expect(await statusWith(server, { "sec-fetch-site": "cross-site" })).toBe(403);
  expect(await statusWith(server, { "x-forwarded-for": "192.0.2.1" })).toBe(401);
});

test("every answer carries the policy, a refusal too", async () => {
  const server = await startServer(await newStore());
  for (const path of ["/api/meta", "/api/nothing", "/api/runs.csv"]) {
    const { headers } = await server.send("GET", path);
    expect(headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self';/);
    expect([headers.get("x-content-type-options"), headers.get("cache-control")]).toEqual(["nosniff", "no-store"]);
  }
});

test.each([{ host: "0.0.0.0" }, { publicUrl: new URL("https://baliza.example") }, { behindProxy: true }])(
  "it does not start with %j and no accounts",
  async (settings) => {
    await expect(startServer(await newStore(), settings)).rejects.toThrow("baliza account add");
  },
);

test("once an account exists a login is needed, and it ends with a logout or a new password", async () => {
  const store = await newStore();
  const server = await startServer(store);
  await addAccount(store, "test", { name: "a", role: "admin" }, PASSWORD);
  for (const path of ["/api/meta", "/metrics"]) expect((await server.send("GET", path)).status).toBe(401);
  expect(await server.get("/health")).toEqual({ ok: true, store: true });
  expect((await logIn(server, "a", "wrong")).json).toEqual((await logIn(server, "nobody")).json);

  const login = await logIn(server, "a");
  expect(login.headers.get("set-cookie")).toMatch(/HttpOnly; SameSite=Strict/);
  const first = withCookie(server, login);
  await changeAccount(store, "test", "a", { role: "viewer" });
  expect((await first.get("/api/session")).user).toEqual({ name: "a", role: "viewer" });
  expect((await first.send("DELETE", "/api/session")).json).toEqual({ user: null, accounts: true });
  expect((await first.send("GET", "/api/meta")).status).toBe(401);

  const second = withCookie(server, await logIn(server, "a"));
  await changeAccount(store, "test", "a", { password: `${PASSWORD} staple` });
  expect((await second.send("GET", "/api/meta")).status).toBe(401);
});

test("behind a proxy: a secure cookie, limits for each client, and no way in once the last account has gone", async () => {
  const store = await newStore();
  await addAccount(store, "test", { name: "a", role: "admin" }, PASSWORD);
  const server = await startServer(store, { publicUrl: new URL("https://baliza.example"), behindProxy: true });
  expect(await statusWith(server, { host: "baliza.example", origin: "https://baliza.example" }, "/api/session")).toBe(
    200,
  );

  const tries = await Promise.all(
    [1, 2, 3, 4, 5, 6].map((n) => logIn(server, "a", "wrong", { "x-forwarded-for": `192.0.2.${n}, 192.0.2.99` })),
  );
  expect(tries.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429]);
  const blocked = await logIn(server, "a", PASSWORD, { "x-forwarded-for": "192.0.2.99" });
  expect([blocked.status, blocked.headers.has("retry-after")]).toEqual([429, true]);
  const { headers } = await logIn(server, "a", PASSWORD, { "x-forwarded-for": "192.0.2.100" });
  expect(headers.get("set-cookie")).toMatch(/^__Host-baliza=.*Secure/);

  await removeAccount(store, "test", "a");
  expect((await server.send("GET", "/api/meta")).status).toBe(401);
});

test("roles are kept to, and access to evidence is logged without counting as a change", async () => {
  const store = await newStore();
  const { added } = await ingestTexts(store, [runCsv()]);
  const server = await startServer(store);
  const [viewer, reviewer] = [await server.as("viewer"), await server.as("reviewer")];
  expect((await viewer.send("POST", "/api/uploads", runCsv())).json.error.code).toBe("role_needed");
  expect((await reviewer.send("POST", "/api/reference/apply", {})).status).toBe(403);

  const changed = vi.fn();
  store.events.on("change", changed);
  await reviewer.get(`/api/runs/${added[0]}/rows?offset=5`);
  await vi.waitFor(async () => expect(await readAccessLog(store, { limit: 10 })).toHaveLength(3), 60_000);
  expect(await readAccessLog(store, { subject: added[0], limit: 10 })).toMatchObject([
    { account: "reviewer", role: "reviewer", address: "127.0.0.1", action: "GET /api/runs/:id/rows", status: 200 },
  ]);
  expect(await readAccessLog(store, { account: "viewer", limit: 10 })).toMatchObject([{ status: 403 }]);
  expect(changed).not.toHaveBeenCalled();
});
