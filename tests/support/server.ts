import { afterAll } from "vitest";
import { listen } from "../../dashboards/server/listen.ts";
import { createLog } from "../../model/log.ts";
import { addAccount } from "../../store/access/accounts.ts";
import { createToken } from "../../store/access/tokens.ts";

export const PASSWORD = "correct horse battery";

const servers = [];
afterAll(() => Promise.all(servers.splice(0).map((server) => server.close(0))));

/** Calls a server's API. A body that is neither text, bytes nor a form is sent as JSON. */
export function clientOf(url, headers = {}) {
  async function send(method, path, body, extra = {}) {
    const json = body?.constructor === Object;
    const response = await fetch(url + path, {
      method,
      headers: { ...(json && { "content-type": "application/json" }), ...headers, ...extra },
      body: json ? JSON.stringify(body) : body,
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const parsed = response.headers.get("content-type") === "application/json" ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, bytes, text, json: parsed };
  }
  const ok = (method) => async (path, body) => {
    const { status, text, json } = await send(method, path, body);
    if (status !== 200) throw new Error(`${method} ${path} gave ${status}: ${text}`);
    return json === undefined ? text : json;
  };
  return { url, headers, send, get: ok("GET"), post: ok("POST") };
}

/** Serves a store on a free loopback port until the test file ends. `as(role)` makes an account and calls as it. */
export async function startServer(store, settings = {}) {
  const logged = [];
  const log = createLog({ write: (line) => logged.push(JSON.parse(line)) });
  const site = { store, log, version: "0", host: "127.0.0.1", maxUploadBytes: 2 ** 20, ...settings };
  const server = await listen(site, 0);
  servers.push(server);
  async function as(role, name = role) {
    await addAccount(store, "test", { name, role }, PASSWORD);
    const { secret } = await createToken(store, "test", name, { days: 1 });
    return clientOf(server.url, { authorization: `Bearer ${secret}` });
  }
  return { ...clientOf(server.url), as, logged };
}

/** A row of `open_runs`, as the stream writes one. */
export function openRun(fields) {
  const [start, end, updated_at] = Array(3).fill("2024-03-12T10:00:00Z");
  const counts = { samples: 1, violations: 0, advisories: 0, findings: "[]" };
  return { source: "test", start, end, updated_at, verdict: "compliant", ...counts, ...fields };
}
