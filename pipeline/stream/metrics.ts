import { Counter, Gauge, Registry } from "prom-client";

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
  return {
    registry,
    findings,
    up: new Gauge(of("up", "1 while the stream is healthy")),
    lag: new Gauge(of("lag_messages", "Messages not yet read", "partition")),
    heldBytes: new Gauge(of("held_bytes", "Memory that open runs hold, as an estimate")),
    openSources: new Gauge(of("open_sources", "Vehicles and recordings with an open run")),
    messages: new Counter(of("messages_total", "Messages read")),
    rows: new Counter(of("rows_total", "Rows read, with repeats")),
    deadLetters: new Counter(of("dead_letters_total", "Messages sent to the dead-letter topic")),
    runs: new Counter(of("runs_total", "Runs stored, counting each version of a run")),
  };
}

export type Metrics = ReturnType<typeof createMetrics>;
