import { Counter, Gauge, Registry } from "prom-client";
import { LOSS_CAUSES } from "./losses.ts";

/** Counters run from the start of the process. Only the owner stores, so only it counts runs and findings. */
export function createMetrics() {
  const registry = new Registry();
  const of = (name: string, help: string, ...labelNames: string[]) => ({
    name: `baliza_stream_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const findings = new Counter(of("findings_total", "Findings of the runs that were stored", "kind"));
  for (const kind of ["violation", "advisory"]) findings.inc({ kind }, 0);
  const alerts = new Counter(of("alerts_total", "Messages published to the findings topic", "state"));
  for (const state of ["provisional", "final", "retracted"]) alerts.inc({ state }, 0);
  const losses = new Gauge(of("losses", "Losses of messages that the store has on record", "cause"));
  const lostMessages = new Gauge(of("lost_messages", "Messages in those losses, where their number is known", "cause"));
  for (const cause of LOSS_CAUSES) for (const gauge of [losses, lostMessages]) gauge.set({ cause }, 0);
  return {
    registry,
    alerts,
    losses,
    lostMessages,
    failedCommits: new Counter(of("failed_commits_total", "Commits of offsets that Kafka did not take")),
    warnings: new Gauge(of("warnings", "Things to mend that do not stop the stream, such as a compacted topic")),
    findings,
    up: new Gauge(of("up", "1 while the stream is healthy")),
    lag: new Gauge(of("lag_messages", "Messages not yet read", "partition")),
    heldBytes: new Gauge(of("held_bytes", "Memory that open runs hold, as an estimate")),
    openSources: new Gauge(of("open_sources", "Vehicles and recordings with an open run")),
    unjudgedSources: new Gauge(of("unjudged_sources", "Those of them whose open run has not been judged yet")),
    messages: new Counter(of("messages_total", "Messages read")),
    rows: new Counter(of("rows_total", "Rows read, with repeats")),
    deadLetters: new Counter(of("dead_letters_total", "Messages sent to the dead-letter topic")),
    runs: new Counter(of("runs_total", "Runs stored, counting each version of a run")),
  };
}

export type Metrics = ReturnType<typeof createMetrics>;
