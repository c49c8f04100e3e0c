import { readdirSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { removeAccount } from "../../../store/access/accounts.ts";
import { temporaryFolder } from "../../../store/core/files.ts";
import { openRun, startServer } from "../../support/server.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

const speeding = (second) => (second > 30 && second < 60 ? 170 : 155);

async function serving(texts = [], settings = {}) {
  const store = await newStore();
  const { added } = await ingestTexts(store, texts);
  return { store, run: added[0], ...(await startServer(store, settings)) };
}

test("an upload is stored only when its preview is accepted, and can be fetched as it came", async () => {
  const { store, get, post, send } = await serving();
  const csv = runCsv({ speed: speeding, train: "<script>" });
  const upload = await post(`/api/uploads?name=${encodeURIComponent('vía "1"\r\n.html')}`, csv);
  expect(upload).toMatchObject({ refusal: null, already_stored: false, runs: [{ run: { verdict: "violations" } }] });
  expect(await store.rows("FROM originals")).toEqual([]);

  const { runs } = await post(`/api/uploads/${upload.id}/accept`);
  expect(runs).toMatchObject([upload.runs[0].run]);
  expect((await send("POST", `/api/uploads/${upload.id}/accept`)).status).toBe(404);
  const { sources } = await get(`/api/runs/${runs[0].id}`);
  const original = await send("GET", `/api/originals/${sources[0].sha256}`);
  expect([original.text, original.headers.get("content-type")]).toEqual([csv, "application/octet-stream"]);
  expect(original.headers.get("content-disposition")).toMatch(
    /^attachment; filename="v_a__1___.html"; filename\*=UTF-8''[%\w]+$/,
  );

  const again = await post("/api/uploads", csv);
  expect(await post(`/api/uploads/${again.id}/accept`)).toEqual({ already_stored: true, runs });
  expect(readdirSync(temporaryFolder(store.folder))).toEqual([]);
});

test("a file that is not understood is refused with a profile to mend, and read with that profile", async () => {
  const { post } = await serving();
  const csv = runCsv().replace("time,pk,speed", "time,x1,x2");
  expect(await post("/api/uploads", csv)).toMatchObject({
    id: null,
    refusal: expect.any(String),
    starter_profile: expect.stringContaining("x2"),
  });
  const form = new FormData();
  form.set("file", new File([csv], "odd.csv"));
  form.set("profile", "columns: { pk: x1, speed: x2 }");
  const { id } = await post("/api/uploads", form);
  expect((await post(`/api/uploads/${id}/accept`)).runs).toMatchObject([{ max_speed: 100 }]);
});

test("an upload that is too large, discarded or another user's leaves nothing behind", async () => {
  const { store, url, as } = await serving([], { maxUploadBytes: 16 * 1024 });
  const [one, other] = [await as("reviewer"), await as("admin")];
  const large = runCsv({ seconds: 1000 });
  expect((await one.send("POST", "/api/uploads", large)).json.error.message).toContain("16 kB");
  const unsized = { method: "POST", headers: one.headers, body: new Blob([large]).stream(), duplex: "half" };
  expect((await fetch(`${url}/api/uploads`, unsized)).status).toBe(413);

  const { id } = await one.post("/api/uploads", runCsv());
  expect((await other.send("POST", `/api/uploads/${id}/accept`)).status).toBe(404);
  await one.send("DELETE", `/api/uploads/${id}`);
  expect(readdirSync(temporaryFolder(store.folder))).toEqual([]);
});

test("an LTV is previewed, applied, corrected and withdrawn, and the review outlives it", async () => {
  const { get, post } = await serving([runCsv(), runCsv({ start: "2024-04-12T10:00:00Z" })]);
  const ltv = {
    id: "L1",
    line: "900",
    pk_from: 5,
    pk_to: 20,
    speed: 80,
    valid_from: "2024-03-12T00:00",
    valid_to: "2024-03-13T00:00",
  };
  const preview = await post("/api/reference/preview", { ltvs: [ltv] });
  expect(preview).toMatchObject({ runs: 1, totals: { runs: 1, appear: 1, disappear: 0 } });
  expect([await get("/api/ltvs"), (await get("/api/findings")).total]).toEqual([[], 0]);

  expect(await post("/api/reference/apply", { ltvs: [ltv] })).toEqual(preview);
  expect(await get("/api/ltvs?line=900")).toMatchObject([{ valid_from: "2024-03-11T23:00:00.000Z" }]);
  const [{ id }] = (await get("/api/findings?source=L1")).items;
  await post(`/api/findings/${id}/reviews`, {
    decision: "justified",
    reason: "Not notified",
    driver_account: "No board",
  });

  const moved = { ...ltv, valid_from: "2024-04-12T00:00", valid_to: "2024-04-13T00:00" };
  expect((await post("/api/reference/apply", { ltvs: [moved] })).totals).toMatchObject({ appear: 1, disappear: 1 });
  expect(await get(`/api/findings/${id}`)).toMatchObject({
    current: false,
    finding: { status: "justified" },
    reviews: [{ reason: "Not notified", driver_account: "No board", reviewer: "local" }],
  });
  await post("/api/reference/apply", { withdraw_ltvs: [{ line: "900", id: "L1" }] });
  expect((await get("/api/fleet")).verdicts).toMatchObject({ compliant: 2 });
});

test("a train document and an LTV table are read from their files", async () => {
  const { get, post } = await serving([runCsv({ train: "2100" })]);
  const change = await post("/api/reference/read?kind=train&name=t.yaml", 'number: "2100"\nlength: 200');
  const [{ id }] = (await get("/api/runs")).items;
  expect((await get(`/api/runs/${id}`)).trace.train_length_m).toBeNull();
  expect((await post("/api/reference/apply", change)).runs).toBe(1);
  expect((await get(`/api/runs/${id}`)).trace.train_length_m).toBe(200);
  await post("/api/reference/apply", { withdraw_trains: [{ number: "2100" }] });
  expect(await get("/api/trains")).toEqual([]);
  expect(await post("/api/reference/read?kind=ltvs&name=l.csv", "id,pk_from,pk_to,speed\nL2,1,2,30\n")).toMatchObject({
    ltvs: [{ id: "L2", line: "900" }],
  });
});

test("a thinned trace keeps the peak, and the rows behind it are as recorded", async () => {
  const { get, run } = await serving([runCsv({ seconds: 5000, speed: (second) => (second === 3333 ? 101.5 : 100) })]);
  const { points, thinned } = await get(`/api/runs/${run}/trace?buckets=20`);
  const peak = points.sample[points.speed.indexOf(101.5)];
  expect([thinned, peak]).toEqual([true, 3333]);
  const { columns, rows, total } = await get(`/api/runs/${run}/rows?offset=${peak}&limit=1`);
  expect([total, rows[0][columns.indexOf("speed")], rows[0][columns.indexOf("row")]]).toEqual([5001, 101.5, 3335]);
  expect((await get(`/api/runs/${run}/rows.csv`)).trimEnd().split("\n")).toHaveLength(5002);
  const from = points.time[0];
  expect((await get(`/api/runs/${run}/trace?from=${from}&to=${from + 9000}`)).points.sample).toHaveLength(11);
});

test("no export turns text into a formula", async () => {
  const { get, post, run } = await serving([runCsv({ speed: speeding, vehicle: "=1+1" })]);
  const paths = ["/api/fleet.csv?by=vehicle", "/api/findings.csv", "/api/runs.csv", `/api/runs/${run}/rows.csv`];
  const sql = post("/api/sql/export", { sql: "SELECT vehicle FROM runs", format: "csv" });
  for (const text of await Promise.all([...paths.map((path) => get(path)), sql])) {
    expect(text).toContain("'=1+1");
    expect(text).not.toMatch(/[^']=1\+1/);
  }
});

test("bad requests are refused with their cause", async () => {
  const { send, run, logged } = await serving([runCsv()]);
  const ltv = { id: "L", line: "900", pk_from: 1, pk_to: 2, speed: 30 };
  for (const [status, cause, path, body] of [
    [400, '"vehicel"', "/api/fleet?vehicel=A"],
    [400, "Give a date", "/api/fleet?from=2024-02-30"],
    [400, "periods", "/api/fleet?from=1900-01-01&to=2100-01-01&bucket=day"],
    [400, "at most 1000", "/api/findings?limit=5000"],
    [400, "confirmed", "/api/findings?status=open"],
    [400, "Give a number", `/api/runs/${run}/trace?from=noon`],
    [400, "from", "/api/report"],
    [404, "no such run", "/api/runs/x'y"],
    [404, "no such finding", "/api/findings/x"],
    [404, "no such line", "/api/lines/x"],
    [404, "no such recording", "/api/originals/x"],
    [404, "no such report", "/api/reports/x"],
    [400, "not JSON", "/api/findings/x/reviews", "{"],
    [400, "reason", "/api/findings/x/reviews", { decision: "confirmed", reason: " " }],
    [400, "no line 7", "/api/uploads?line=7", runCsv()],
    [400, "no line 7", "/api/reference/apply", { ltvs: [{ ...ltv, line: "7" }] }],
    [
      400,
      "ends before",
      "/api/reference/apply",
      { ltvs: [{ ...ltv, valid_from: "2024-03-02T00:00", valid_to: "2024-03-01T00:00" }] },
    ],
    [400, "no LTV L", "/api/reference/preview", { withdraw_ltvs: [{ line: "900", id: "L" }] }],
    [400, "", "/api/sql", { sql: "FROM accounts" }],
  ]) {
    const answer = await send(body ? "POST" : "GET", path, body);
    expect([path, answer.status, answer.json.error.message]).toEqual([path, status, expect.stringContaining(cause)]);
  }
  expect(logged).toEqual([]);
});

test("open pages hear of the stream's runs and of what is stored, until their account goes", async () => {
  const { store, url, as } = await serving();
  await as("admin");
  const { headers } = await as("viewer");
  const reader = (await fetch(`${url}/api/events`, { headers })).body.pipeThrough(new TextDecoderStream()).getReader();
  async function until(pattern) {
    for (let heard = ""; !pattern.test(heard); ) {
      const { done, value } = await reader.read();
      if (done) return false;
      heard += value;
    }
    return true;
  }
  expect(await until(/event: stream\ndata: {"state":"off"/)).toBe(true);
  await store.write("test", (tx) => tx.insert("open_runs", [openRun({ vehicle: "V-9" })]));
  expect(await until(/"vehicle":"V-9"/)).toBe(true);
  await ingestTexts(store, [runCsv()]);
  expect(await until(/event: change/)).toBe(true);
  await removeAccount(store, "test", "viewer");
  expect(await until(/event: never/)).toBe(false);
});

test("a dossier is a zip with the recording, or its PDF alone", async () => {
  const { send, run, logged } = await serving([runCsv({ speed: speeding })]);
  const zip = await send("GET", `/api/dossier?run=${run}&language=es`);
  expect([zip.json, logged]).toEqual([undefined, []]);
  expect(Object.values(unzipSync(zip.bytes)).map((file) => strFromU8(file))).toContain(runCsv({ speed: speeding }));
  const pdf = await send("GET", `/api/dossier?run=${run}&format=pdf`);
  expect([pdf.headers.get("content-type"), pdf.text.slice(0, 5)]).toEqual(["application/pdf", "%PDF-"]);
});
