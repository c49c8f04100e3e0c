/** The stream's state, and the server-sent events that keep open pages up to date. */
import { setTimeout as sleep } from "node:timers/promises";
import { streamSSE } from "hono/streaming";
import { phrase } from "../../model/phrase.ts";
import { sentenceOfLoss } from "../../pipeline/stream/losses.ts";
import { readStreamStatus, type StreamStatus } from "../../pipeline/stream/status.ts";
import type { Lens } from "../../store/access/lens.ts";
import type { StreamState } from "../api.ts";
import type { Identity } from "./identity.ts";
import { Refusal } from "./refusal.ts";
import { type Call, EVIDENCE, type Route, route, type Site } from "./route.ts";

const TICK_MS = 1000;
/** Proxies drop a silent connection, and a worker that dies makes no commit. */
const QUIET_TICKS = 15;
const MOST_LISTENERS = 500;

function stateOf({ stream }: Site, lens: Lens, status: StreamStatus): StreamState {
  const { state, lag, workers, open_runs, losses, alerts } = status;
  const refusing = workers.find((it) => it.last_dead_letter);
  const health = stream?.health();
  const sum = (name: "rows" | "dead_letters"): number => workers.reduce((n, worker) => n + worker[name], 0);
  const waiting = stream ? "connecting" : "off";
  return {
    state: health?.ok === false ? "unreachable" : state === "running" ? state : waiting,
    problem: health?.problem ?? null,
    problem_es: health?.problem_es ?? null,
    warnings: health?.warnings ?? [],
    losses: losses.map((loss) => {
      const { id, found_at, messages, runs } = loss;
      return { id, found_at, messages, runs, sentence: sentenceOfLoss(loss) };
    }),
    alerts: alerts.map(({ id, state, changed_at = "", run_id, finding }) => {
      const { vehicle, train, driver, run_id: told, ...facts } = finding;
      return { id, state, at: changed_at, vehicle, train, run_id, finding: facts };
    }),
    topic: workers[0]?.topic ?? null,
    workers: workers.length,
    lag: workers.length > 0 ? lag : null,
    rows: sum("rows"),
    dead_letters: sum("dead_letters"),
    last_dead_letter: lens.personal(refusing?.last_dead_letter ?? null),
    last_dead_letter_es: lens.personal(refusing?.last_dead_letter_es ?? null),
    last_message:
      open_runs
        .map((run) => run.updated_at)
        .sort()
        .at(-1) ?? null,
    open_runs: open_runs.map(({ train, vehicle, line, start, end, samples, pk, speed, verdict, findings }) => ({
      id: [vehicle, train, start].join("/"),
      ...{ train, vehicle, line, start, end, samples, pk, speed, verdict },
      findings: findings.map((finding) => ({ ...finding, status: "unreviewed" })),
    })),
  };
}

export function liveRoutes(site: Site, identity: Identity): Route[] {
  const { store } = site;
  let listeners = 0;
  let commits = 0;
  store.events.on("change", () => commits++);

  /** One reading serves every listener. */
  let latest: { commits: number; atMs: number; reading: Promise<[StreamStatus, { seq: number }[]]> } | undefined;
  function read(): Promise<[StreamStatus, { seq: number }[]]> {
    if (latest?.commits !== commits || performance.now() - latest.atMs > TICK_MS) {
      const logged = store.rows<{ seq: number }>("SELECT max(seq) AS seq FROM custody_log");
      latest = { commits, atMs: performance.now(), reading: Promise.all([readStreamStatus(store), logged]) };
    }
    return latest.reading;
  }

  async function* events({ c, lens, user, signal }: Call): AsyncGenerator<{ event: string; data: string } | undefined> {
    let told: { commits: number; state: string; seq: number } | undefined;
    for (let tick = 0; !signal.aborted; tick++) {
      if (told?.commits !== commits || tick % QUIET_TICKS === 0) {
        const seen = commits;
        // A connection must not outlast the login, or the role, with which it was opened.
        if (!(await identity.require(c, user.role).catch(() => false))) return;
        const [status, [{ seq }]] = await read();
        const state = JSON.stringify(stateOf(site, lens, status));
        yield state === told?.state ? undefined : { event: "stream", data: state };
        if (told && seq !== told.seq) yield { event: "change", data: JSON.stringify({ at: new Date() }) };
        told = { commits: seen, state, seq };
      }
      await sleep(TICK_MS, undefined, { signal }).catch(() => {});
    }
  }

  return [
    route("GET /api/stream", EVIDENCE, async ({ lens }) => stateOf(site, lens, (await read())[0])),
    route("GET /api/events", EVIDENCE, async (call) => {
      if (listeners >= MOST_LISTENERS)
        throw new Refusal(
          "too_many",
          phrase("Too many pages are open. Close some.", "Hay demasiadas páginas abiertas. Cierre alguna."),
        );
      call.c.header("x-accel-buffering", "no");
      return streamSSE(call.c, async (sse) => {
        listeners++;
        try {
          for await (const event of events(call)) await (event ? sse.writeSSE(event) : sse.write(":\n\n"));
        } finally {
          listeners--;
        }
      });
    }),
  ];
}
