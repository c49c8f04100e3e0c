import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { baliza, scratch, startBaliza } from "../support/cli.ts";
import { clientOf, PASSWORD } from "../support/server.ts";
import { LINE, runCsv } from "../support/store.ts";

async function serve(cwd, ...flags) {
  const server = startBaliza(["serve", "--store", "data", "--port", "0", ...flags], { cwd });
  onTestFinished(() => server.child.kill("SIGKILL"));
  const [, url] = await server.until(/Baliza is at (\S+)/);
  return { ...server, ...clientOf(url) };
}

test("other commands work while it serves, and SIGTERM ends it cleanly with a page still listening", async () => {
  const cwd = scratch({ "line.json": LINE, "run.csv": runCsv({ speed: 170 }) });
  const run = (...args) => baliza([...args, "--store", "data"], { cwd });
  const server = await serve(cwd, "--log-requests");
  expect(run("ingest", "run.csv", "--line", "line.json").status).toBe(0);
  const upload = await server.post("/api/uploads?name=b.csv.gz", gzipSync(runCsv({ start: "2024-03-13T10:00:00Z" })));
  expect((await server.post(`/api/uploads/${upload.id}/accept`)).runs).toMatchObject([{ verdict: "compliant" }]);
  expect(run("query", "SELECT count(*) AS n FROM runs", "--json").json()).toEqual([{ n: 2 }]);
  expect(await server.get("/metrics")).toContain('baliza_findings{kind="violation",status="unreviewed"} 1');
  await server.get("/api/runs?driver=D-017");

  const second = baliza(["serve", "--store", join(cwd, "other"), "--port", new URL(server.url).port]);
  expect([second.status, second.stderr]).toEqual([2, expect.stringContaining("is in use")]);

  const events = await fetch(`${server.url}/api/events`);
  server.child.kill("SIGTERM");
  expect(await server.exited).toBe(0);
  expect(await events.text()).toContain("event: stream");
  const logged = server
    .output()
    .match(/^{.*/gm)
    .map((line) => JSON.parse(line));
  expect(logged).toContainEqual(expect.objectContaining({ event: "request", route: "GET /api/runs", status: 200 }));
  expect(server.output()).not.toContain("D-017");
  expect(run("access-log", "--subject", "D-017", "--json").json()).toMatchObject([{ account: "local" }]);
});

test("accounts and tokens are managed while it serves, and hold at once", async () => {
  const cwd = scratch();
  const run = (args, input) => baliza([...args.split(" "), "--store", "data"], { cwd, input });
  expect(run("serve --host 0.0.0.0")).toMatchObject({ status: 2, stderr: expect.stringContaining("no accounts") });
  const server = await serve(cwd);

  expect(run("account add one --role admin --password-stdin", `${PASSWORD}\n`).status).toBe(0);
  const [, made] = /only now: (\S+)/.exec(run("account add two").stdout);
  expect((await server.post("/api/session", { name: "one", password: PASSWORD })).user.role).toBe("admin");
  expect((await server.post("/api/session", { name: "two", password: made })).user.role).toBe("viewer");
  expect(run("account add ONE").stderr).toContain("already an account");
  expect(run("account add local").stderr).toContain("cannot name an account");

  const secret = run("token add two --label depot").stdout.trim();
  const program = clientOf(server.url, { authorization: `Bearer ${secret}` });
  run("account role two --role reviewer");
  expect((await program.get("/api/session")).user).toEqual({ name: "two", role: "reviewer" });
  const [id] = /^\w{8}(?= +two +depot)/m.exec(run("token list").stdout);
  run(`token revoke ${id}`);
  expect((await program.send("GET", "/api/meta")).status).toBe(401);
  run("account remove two");
  expect(run("account list").stdout).not.toContain("two");
  expect(run("access-log --limit 1").stdout).toContain("two is removed");
});

test("--watch stores what is left in a folder, and a refused file once its profile is saved", async () => {
  const odd = runCsv({ start: "2024-03-13T10:00:00Z" }).replace("pk,speed", "x1,x2");
  const cwd = scratch({ "line.json": LINE, "depot/odd.csv": odd });
  const run = (...args) => baliza([...args, "--store", "data"], { cwd });
  expect(run("serve", "--watch", "nowhere")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no such folder"),
  });
  run("load", "--line", "line.json");
  const server = await serve(cwd, "--watch", "depot");
  writeFileSync(join(cwd, "depot", "a.csv"), runCsv({ speed: 170 }));
  const watched = () => expect.poll(() => server.get("/api/watch"), { timeout: 90_000, interval: 500 });
  await watched().toMatchObject({ stored: 1, failed: 1 });

  const { signature } = (await server.post("/api/uploads", odd)).inspection;
  await server.post("/api/profiles", { name: "Odd", signature, profile: { columns: { pk: "x1", speed: "x2" } } });
  await watched().toMatchObject({ stored: 2 });
  expect((await server.get("/api/runs")).items.map(({ verdict }) => verdict)).toEqual(["compliant", "violations"]);
  server.child.kill("SIGTERM");
  expect(await server.exited).toBe(0);
});
