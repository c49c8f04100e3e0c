/** Plants a driver's id wherever text can be stored, and then looks for it through every route. */
import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { saveCase } from "../../../analytics/investigation/save-case.ts";
import { VIEW_NAMES } from "../../../analytics/sql/views.ts";
import { routesOf } from "../../../dashboards/server/app.ts";
import { lineSchema } from "../../../model/line.ts";
import { ingest } from "../../../pipeline/ingest/ingest.ts";
import { openAction } from "../../../store/actions.ts";
import { addReview } from "../../../store/reviews.ts";
import { openRun, startServer } from "../../support/server.ts";
import { LINE, newStore, runCsv } from "../../support/store.ts";

const DRIVERS = ["ZQ-4711", "ZQ-0815"];
const [DRIVER, RELIEF] = DRIVERS;
let [viewer, admin, ids, routes] = [];

beforeAll(async () => {
  const store = await newStore({
    lines: [lineSchema.parse(LINE)],
    ltvs: [{ id: "L1", line: "900", pk_from: 11, pk_to: 12, speed: 60, note: `Reported by ${DRIVER}` }],
    orders: [
      { time: "2024-03-12T09:00:00Z", kind: "speed", speed: 90, pk_from: 12.5, pk_to: 14, reference: `T-1 ${DRIVER}` },
    ],
    roster: [{ driver: DRIVER, last_driven: "2020-01-01" }],
  });
  const recording = (day, vehicle) => ({
    name: `${DRIVER}-${day}.csv`,
    bytes: Buffer.from(
      runCsv({
        ...{ start: `2024-03-${day}T10:00:00Z`, train: "2100", vehicle, run: `turn of ${DRIVER}` },
        driver: (second) => (second < 110 ? DRIVER : RELIEF),
        event: (second) => (second === 5 ? `card ${RELIEF}` : ""),
        brake_pipe: (second) => (second === 7 ? DRIVER : 5),
      }),
    ),
  });
  await ingest(store, [recording(12, "A"), recording(13, "B")], { actor: DRIVER });
  const [{ id, run_id }] = await store.rows("FROM findings WHERE cause = 'order'");
  await addReview(store, id, DRIVER, {
    decision: "confirmed",
    reason: `${DRIVER} agrees`,
    driver_account: `I am ${DRIVER}`,
  });
  await store.write("test", (tx) => tx.insert("open_runs", [openRun({ name: `turn of ${DRIVER}` })]));
  const [{ sha256 }] = await store.rows("FROM originals");
  const action = { findings: [id], cause: "1.1.5", description: DRIVER, owner: DRIVER, due: "2024-04-01" };
  ids = {
    cases: await saveCase(store, DRIVER, { title: DRIVER, incident: { run: run_id } }),
    actions: (await openAction(store, DRIVER, action)).id,
    findings: id,
    runs: run_id,
    lines: "900",
    originals: sha256,
    questions: "passed",
    uploads: "none",
    reports: "none",
  };
  const server = await startServer(store);
  [viewer, admin] = [await server.as("viewer"), await server.as("admin")];
  routes = routesOf({ store });
});

const PERIOD = "?from=2024-03-01&to=2024-03-31";

/** The ways to call a route, where a bare call shows less than it can. */
const CALLS = {
  "GET /api/fleet.csv": ["?by=driver"],
  "GET /api/runs/:id/rows": ["?limit=1000"],
  "GET /api/report": [`${PERIOD}&format=json`, `${PERIOD}&format=csv`],
  "GET /api/investigation": ["?train=2100&time=2024-03-12T11:01", "?train=2100&time=2024-03-13T11:01"],
  "GET /api/questions/:id": ["?pk=11"],
  "GET /api/questions/:id/answer.csv": ["?pk=11"],
  // One query for all the views, since each starts a process.
  "POST /api/sql": [{ sql: VIEW_NAMES.map((view) => `SELECT v::VARCHAR FROM ${view} v`).join(" UNION ALL ") }],
  "POST /api/sql/export": [{ sql: "FROM runs", format: "csv" }],
};

async function walk(client, chosen) {
  const answers = [];
  const { drivers } = await client.get("/api/meta");
  for (const { key, role } of chosen) {
    const [method, pattern] = key.split(" ");
    const path = pattern.replace(/:\w+/, { ...ids, drivers: drivers[0] }[pattern.split("/")[2]]);
    for (const call of CALLS[key] ?? [""]) {
      const name = `${key} ${JSON.stringify(call)}`;
      if (key === "GET /api/events") {
        const reader = (await fetch(client.url + path, { headers: client.headers })).body.getReader();
        answers.push({ name, role, status: 200, text: Buffer.from((await reader.read()).value).toString() });
        await reader.cancel();
      } else {
        const { status, text, headers } = await (typeof call === "string"
          ? client.send(method, path + call)
          : client.send(method, path, call));
        answers.push({ name, role, status, text: text + [...headers] });
      }
    }
  }
  return answers;
}

const naming = (answers) => answers.filter(({ text }) => /ZQ.?(4711|0815)/i.test(text)).map(({ name }) => name);

test("no route shows a viewer a driver's id", async () => {
  const answers = await walk(viewer, routes);
  expect(naming(answers)).toEqual([]);
  const unanswered = answers.filter(({ role, status }) => status !== (role === "viewer" ? 200 : 403));
  expect(unanswered.map(({ name, status }) => `${name} ${status}`)).toEqual(['GET /api/reports/:sha256 "" 404']);
});

test("the same walk finds it for an admin", async () => {
  const answers = await walk(
    admin,
    routes.filter(({ key }) => key.startsWith("GET")),
  );
  expect(naming(answers).length).toBeGreaterThan(12);
});

test("a viewer follows one pseudonym everywhere, and a guess at the real id finds nothing", async () => {
  const idsOf = ({ items }) => items.map(({ id }) => id);
  const own = await admin.get(`/api/findings?driver=${DRIVER}`);
  const { driver } = (await viewer.get(`/api/findings/${own.items[0].id}`)).finding;
  expect((await viewer.get("/api/meta")).drivers).toContain(driver);
  expect(idsOf(await viewer.get(`/api/findings?driver=${driver}`))).toEqual(idsOf(own));
  expect((await viewer.post("/api/sql", { sql: "SELECT DISTINCT driver FROM runs" })).rows).toEqual([{ driver }]);
  for (const path of ["/api/findings", "/api/runs", "/api/fleet"]) {
    expect(await viewer.get(`${path}?driver=${DRIVER}`)).toEqual(await viewer.get(`${path}?driver=nobody`));
  }
});

test("the manual has every route", () => {
  const manual = readFileSync("docs/api.md", "utf8");
  expect(routes.map(({ key }) => key).filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
});
