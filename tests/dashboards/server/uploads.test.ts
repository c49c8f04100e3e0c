import { once } from "node:events";
import { readdirSync } from "node:fs";
import { Agent, request } from "node:http";
import { zipSync } from "fflate";
import { expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../../../dist/dashboards/server/listen.js";
import { createLog } from "../../../model/log.ts";
import { readAccessLog } from "../../../store/access/access-log.ts";
import { temporaryFolder } from "../../../store/core/files.ts";
import { clientOf, startServer } from "../../support/server.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

const MB = 2 ** 20;

test.each([
  ["its size stated", { "content-length": 6 * MB }],
  ["no size stated", { "transfer-encoding": "chunked" }],
])("after oversized uploads with %s, the same connection carries the next request", async (_, headers) => {
  const { url } = await startServer(await newStore());
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const ports = new Set();
  async function statusOf(path, options, body) {
    const sending = request(url + path, { agent, ...options }).end(body);
    const [response] = await once(sending, "response");
    ports.add(response.socket.localPort);
    await Promise.all([response.toArray(), once(sending, "close")]);
    return response.statusCode;
  }
  const statuses = [];
  for (const path of ["/api/uploads", "/api/files", "/api/uploads"])
    statuses.push(await statusOf(path, { method: "POST", headers }, Buffer.alloc(6 * MB, "x")));
  statuses.push(await statusOf("/api/meta"));
  agent.destroy();
  expect([statuses, ports.size]).toEqual([[413, 413, 413, 200], 1]);
});

test("a ZIP that unpacks to too much, or is damaged, is refused and leaves nothing behind", async () => {
  const store = await newStore();
  const { send } = await startServer(store);
  const large = await send("POST", "/api/files?name=a.zip", zipSync({ "a.csv": new Uint8Array(2 * MB) }));
  expect([large.status, large.json.error.message]).toEqual([400, expect.stringContaining("1 MB each")]);
  const altered = Buffer.from(
    zipSync({ "a.csv": Buffer.from(runCsv()), "b.csv": Buffer.from(runCsv({ speed: 177 })) }, { level: 0 }),
  );
  altered.write("117", altered.lastIndexOf("177"));
  expect((await send("POST", "/api/files?name=b.zip", altered)).json.error.message).toContain("damaged");
  expect(readdirSync(temporaryFolder(store.folder))).toEqual([]);
});

test("a waiting file is its sender's alone, reference data needs an admin, and each step is logged", async () => {
  const store = await newStore();
  const server = await startServer(store);
  const [reviewer, admin] = [await server.as("reviewer"), await server.as("admin")];
  const [{ id, kind }] = await reviewer.post("/api/files?name=a.csv", runCsv());
  expect(kind).toBe("recording");
  expect((await admin.send("POST", `/api/files/${id}/read`, {})).status).toBe(404);
  expect((await admin.send("POST", "/api/files/store", { files: [{ id }] })).status).toBe(404);
  expect((await reviewer.send("POST", "/api/imports/apply", { files: [{ id, kind: "track" }] })).status).toBe(403);

  const [{ runs }] = await reviewer.post("/api/files/store", { files: [{ id }] });
  await vi.waitFor(
    async () =>
      expect(await readAccessLog(store, { subject: runs[0].id, limit: 9 })).toMatchObject([
        { account: "reviewer", action: "POST /api/files/store" },
      ]),
    60_000,
  );
  expect(readdirSync(temporaryFolder(store.folder))).toEqual([]);
});

test("a file that cannot be stored goes on waiting, and a profile saved for it also serves `ingest`", async () => {
  const store = await newStore();
  const { post, send } = await startServer(store);
  const odd = (start) => runCsv({ start }).replace("pk,speed", "x1,x2");
  const [{ id }] = await post("/api/files?name=odd.csv", odd());
  expect(await post("/api/files/store", { files: [{ id }] })).toMatchObject([
    { runs: [], refusal: { es: expect.stringContaining("odd.csv") } },
  ]);

  const { signature } = (await post(`/api/files/${id}/read`, {})).inspection;
  const profile = { columns: { pk: "x1", speed: "x2" } };
  await post("/api/profiles", { name: "Odd", profile, signature });
  expect((await send("POST", "/api/profiles", { name: "odd", profile, signature: "another" })).status).toBe(400);
  expect(await post(`/api/files/${id}/read`, {})).toMatchObject({
    profile_name: "Odd",
    summaries: [{ max_speed: 100 }],
  });
  expect(await post("/api/files/store", { files: [{ id }] })).toMatchObject([
    { refusal: null, runs: [{ max_speed: 100 }] },
  ]);
  expect((await ingestTexts(store, [odd("2024-03-13T10:00:00Z")])).added).toHaveLength(1);
});

test("a change of a line's limits judges its runs again, and takes in those that waited for that line", async () => {
  const store = await newStore();
  await ingestTexts(store, [runCsv({ line: "900" }), runCsv({ line: "901", start: "2024-03-13T10:00:00Z" })]);
  const { post } = await startServer(store);
  const slower = (id) => ({ lines: [{ id, speeds: [{ from: 0, to: 50, limit: 80 }] }] });
  expect((await post("/api/reference/apply", slower("900"))).changes).toMatchObject([
    { verdict: { before: "compliant", after: "violations" } },
  ]);
  expect((await post("/api/reference/apply", slower("901"))).changes).toMatchObject([
    { verdict: { before: "incomplete", after: "violations" } },
  ]);
});

test("other requests are answered while a large file is being read", async () => {
  // Only the built server has a thread to read in.
  const site = {
    store: await newStore(),
    log: createLog({ write() {} }),
    version: "0",
    host: "127.0.0.1",
    maxUploadBytes: 20 * MB,
  };
  const server = await listen(site, 0);
  onTestFinished(() => server.close(0));
  const { get, post } = clientOf(server.url);
  const [{ id }] = await post(
    "/api/files?name=long.csv",
    runCsv({ seconds: 200_000, speed: (second) => 5 + (second % 4) }),
  );
  let reading = true;
  const read = post(`/api/files/${id}/read`, {}).finally(() => {
    reading = false;
  });
  let answered = 0;
  for (; reading && answered < 10; answered++) await get("/api/session");
  expect([answered, (await read).summaries[0].samples]).toEqual([10, 200_001]);
});
