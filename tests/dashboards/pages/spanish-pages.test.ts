/** Walks the whole site in Spanish, over a simulated fleet that has every kind of finding. */
import { expect, test } from "vitest";
import { simulateFleet } from "../../../fixtures/fleet.ts";
import { ingest } from "../../../pipeline/ingest/ingest.ts";
import { writeSetting } from "../../../store/core/settings.ts";
import { clientOf } from "../../support/server.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";
import { faultsIn } from "../spanish.ts";
import { expectSpanish, open, serve, settled, textsOf } from "./browser.ts";

const { runs, ...library } = simulateFleet({ runs: 120, seed: 1, days: 40, from: "2024-03-01" });
const store = await newStore(library);
await store.write("test", (tx) => writeSetting(tx, "simulated", true));
await ingest(
  store,
  runs.map((run) => ({ name: run.fileName, bytes: Buffer.from(run.csv()) })),
  { actor: "prueba" },
);
const url = await serve(store);
const api = clientOf(url);
const [finding] = (await api.get("/api/findings?kind=violation")).items;
await api.post(`/api/findings/${finding.id}/reviews`, { decision: "confirmed", reason: "Comprobado" });
await api.post("/api/actions", {
  findings: [finding.id],
  cause: "1.1.5",
  description: "Reciclaje",
  owner: "Formación",
  due: "2024-05-01",
});
await api.post("/api/cases", { title: "Exceso de marzo", incident: { run: finding.run_id } });

/** The Spanish half of every sentence, and every `_es` field, anywhere in an answer. */
function spanishIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    /(^|_)es$/.test(key) && typeof inner === "string" ? inner : spanishIn(inner),
  );
}

/** Addresses that differ only in an id, or in the values of their filters, show the same page. */
function kindOf(href) {
  const { pathname, searchParams } = new URL(href);
  return pathname.startsWith("/questions")
    ? pathname
    : pathname.replace(/^(\/\w+)\/.+/, "$1/:id") + (searchParams.has("run") ? "?run" : "");
}

async function walk(start) {
  const page = await open(start, { locale: "es-ES" });
  const toVisit = new Map([["/", `${start}/`]]);
  const faults = [];
  for (const [kind, href] of toVisit) {
    await page.goto(href);
    await settled(page);
    faults.push(...faultsIn(await textsOf(page)).map((fault) => `${kind}: ${fault}`));
    const links = await page.locator("a[href^='/']:not([download])").evaluateAll((all) => all.map((link) => link.href));
    for (const link of links) if (!toVisit.has(kindOf(link))) toVisit.set(kindOf(link), link);
  }
  return { kinds: [...toVisit.keys()], faults };
}

test("no page holds English or a code name", async () => {
  const { kinds, faults } = await walk(url);
  expect(kinds).toEqual(
    expect.arrayContaining([
      "/findings/:id",
      "/runs/:id",
      "/investigate?run",
      "/cases/:id",
      "/actions/:id",
      "/drivers/:id",
      "/sql",
      "/schedules",
      "/guide",
    ]),
  );
  expect(faults).toEqual([]);
}, 240_000);

test("nor does any page of an empty store", async () => {
  expect((await walk(await serve(await newStore({})))).faults).toEqual([]);
}, 240_000);

test("nor does a finding or a run under the generic rulebook, whose articles are stored in English", async () => {
  const plain = await newStore();
  await ingestTexts(plain, [runCsv({ speed: 170 })]);
  const [{ id, run_id }] = await plain.rows("FROM findings");
  const site = await serve(plain);
  for (const path of [`/findings/${id}`, `/runs/${run_id}`])
    await expectSpanish(await open(site + path, { locale: "es-ES" }));
});

test("nor does any finding, note, reason or rule", async () => {
  const { items } = await api.get("/api/runs?limit=1000");
  const texts = spanishIn(await api.get("/api/meta"));
  for (const { id } of items) texts.push(...spanishIn(await api.get(`/api/runs/${id}`)));
  expect(new Set(texts).size).toBeGreaterThan(100);
  expect(faultsIn(texts)).toEqual([]);
});

const GOOD = runCsv({ seconds: 30, line: library.lines[0].id });
const BAD_FILES = {
  empty: "",
  "only a header": "time,pk,speed\n",
  "no headings that are known": "a,b\nx,y\n",
  "no speed": "hora,nota\n2024-03-12T10:00:00Z,x\n",
  "no day": "hora,velocidad\n10:00:00,5\n10:00:01,6\n",
  "days that may be months": "fecha y hora,velocidad\n03/04/2024 10:00:00,5\n03/04/2024 10:00:01,6\n",
  "an unknown unit": GOOD.replace("speed", "velocidad (leguas)"),
  "bad cells": GOOD.replace(",100,", ",mucho,").replace("10:00:05", "25:61:00"),
  "an unknown state": runCsv({ seconds: 5, freno: "regular" }),
  "an unknown line": runCsv({ seconds: 5, line: "777" }),
  "cut JSON": '[{"time": "2024-03-12T10:00:00Z", "speed": 1}, {"ti',
  "a damaged workbook": "PK\x03\x04 nada",
  "a damaged gzip": Buffer.from([0x1f, 0x8b, 1, 2, 3]),
  "a damaged Parquet file": "PAR1 nada PAR1",
  "a picture": Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 0, 1, 2]),
  "bad limits": "PK inicial;PK final;Velocidad\n0;x;160\n5;9;9000\n",
  "bad LTVs": "id;línea;PK inicial;PK final;velocidad;desde\nA;777;1;2;-5;ayer\n",
};

test.each(Object.entries(BAD_FILES))("nor does what is said of a file with %s", async (_, content) => {
  const sent = await api.send("POST", "/api/files?name=archivo.csv", content);
  const answers = [sent];
  for (const { id } of sent.status === 200 ? sent.json : []) {
    answers.push(await api.send("POST", `/api/files/${id}/read`, {}));
    for (const kind of ["speeds", "ltvs", "orders", "train"]) {
      answers.push(
        await api.send("POST", "/api/imports/preview", {
          files: [{ id, kind }],
          settings: { line: library.lines[0].id },
        }),
      );
    }
  }
  expect(answers.filter(({ status }) => status >= 500)).toEqual([]);
  const texts = spanishIn(
    answers.map(({ json }) =>
      json.inspection
        ? { ...json, inspection: { ...json.inspection, questions: json.inspection.questions.map(({ text }) => text) } }
        : { ...json, question: json.question?.text },
    ),
  );
  expect(texts).not.toEqual([]);
  expect(faultsIn(texts)).toEqual([]);
});

test("nor does a refusal of what was typed", async () => {
  const ltv = { id: "L", line: library.lines[0].id, pk_from: 1, pk_to: 2, speed: 60 };
  const refusals = await Promise.all([
    api.send("GET", "/api/findings?from=ayer"),
    api.send("GET", "/api/runs/0123"),
    api.send("GET", "/api/report?from=2024-04-01&to=2024-03-01"),
    api.send("GET", "/api/investigation?train=0&time=2024-03-12T10:00"),
    api.send("POST", "/api/findings/0123/reviews", { decision: "confirmed", reason: " " }),
    api.send("POST", "/api/reference/preview", { ltvs: [{ ...ltv, speed: 9000 }] }),
    api.send("POST", "/api/reference/preview", {
      ltvs: [{ ...ltv, valid_from: "2024-03-02T00:00", valid_to: "2024-03-01T00:00" }],
    }),
    api.send("POST", "/api/reference/preview", { trains: [{ number: "1", length: -1 }] }),
    api.send("POST", "/api/reference/preview", { lines: [{ id: "1", speeds: [{ from: 0, to: 1, limit: 9000 }] }] }),
    api.send("POST", "/api/accounts", { name: "dos palabras", role: "admin", password: "x" }),
    api.send("POST", "/api/schedules", { name: "", reports: true }),
    api.send("POST", "/api/schedules", { name: "a", reports: true, formats: [] }),
    api.send("POST", "/api/files/0123/read", {}),
  ]);
  expect(refusals.flatMap(({ status, text }) => ([400, 404].includes(status) ? [] : text))).toEqual([]);
  expect(faultsIn(refusals.map(({ json }) => json.error.message_es))).toEqual([]);
});
