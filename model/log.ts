export type Log = Record<"info" | "warn" | "error", (event: string, fields?: object) => void>;

/** One JSON object a line: `time`, `level`, `event`, then the fields. */
export function createLog(out: { write(line: string): unknown }): Log {
  const at = (level: keyof Log) => (event: string, fields?: object) =>
    void out.write(`${JSON.stringify({ time: new Date().toISOString(), level, event, ...fields })}\n`);
  return { info: at("info"), warn: at("warn"), error: at("error") };
}
