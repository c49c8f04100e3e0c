import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { localDay } from "../../model/time-zone.ts";
import { rounded } from "../finding.ts";
import type { Journey } from "../journey/journey.ts";
import { originOf } from "../journey/stops.ts";
import { firstFrom, rows, subtract } from "../kernels/stretches.ts";
import { NOT_LOGGED } from "../outcomes.ts";
import { defineRule, type Outcome, wording } from "../rule.ts";

const figuresSchema = z.strictObject({
  valid_hours: z.number().positive().optional().describe("How long before leaving the origin a test may be made"),
  daily: z.boolean().optional().describe("Whether a test is needed each day"),
  full_test_after_change: z.boolean().optional().describe("Whether a coupling check is never enough"),
  coupling_check_minutes: z
    .number()
    .positive()
    .optional()
    .describe("How soon after a change a coupling check is enough"),
});

const NO_RECORD = phrase(
  "There is no record of brake tests. Give brake_tests in the train document, or log the brake_test event.",
  "No constan las pruebas de freno. Indíquelas en el documento del tren, o aporte un registro que las incluya entre sus eventos.",
);

function* beforeStarting(
  run: Journey,
  row: number,
  testsMs: number[],
  figures: z.output<typeof figuresSchema>,
): Iterable<Outcome> {
  const startMs = run.time[row];
  const latestMs = Math.max(...testsMs.filter((ms) => ms <= startMs));
  const hours = (startMs - latestMs) / 3_600_000;
  const origin = run.once(originOf);
  const zone = run.line.timezone ?? "UTC";
  const common = { rows: rows(row), cause: "origin" };
  if (!Number.isFinite(latestMs)) {
    // A test may have come before the recording starts, so only the document can say there was none.
    yield run.train.brake_tests
      ? { ...common, ...wording("Left with no brake test.", "Salió sin prueba de freno.") }
      : { rows: rows(row), missing: NO_RECORD };
  } else if (figures.daily && localDay(zone, latestMs) !== localDay(zone, startMs)) {
    yield {
      ...common,
      doubt: origin ? undefined : UNDER_WAY,
      ...wording(
        "Started work without that day's brake test.",
        "Inició su actividad sin la prueba de freno de ese día.",
      ),
    };
  } else if (origin && figures.valid_hours && hours > figures.valid_hours) {
    yield {
      ...common,
      doubt: origin.doubt,
      limit: figures.valid_hours,
      observed: rounded(hours),
      unit: "h",
      ...wording(
        "Left its origin {observed} h after the brake test, which is good for {limit} h.",
        "Salió de origen {observed} h después de la prueba de freno, que vale {limit} h.",
      ),
    };
  }
}

const UNDER_WAY = phrase(
  "the recording does not show the start of the service",
  "el registro no muestra el inicio del servicio",
);

export const brakeTest = defineRule({
  id: "brake-test",
  title: phrase("Brake test", "Prueba de freno"),
  explanation: phrase(
    "The brake is tested before leaving the origin and after each change of composition. A test expires, and a coupling check is enough only after a quick operation.",
    "El freno se prueba antes de salir de origen y tras cada cambio de composición. La prueba caduca, y la verificación del acoplamiento solo basta si la operación fue breve.",
  ),
  responsible: "operator",
  severity: "high",
  needs: [],
  figures: figuresSchema,
  *check(run, figures) {
    const listed = run.train.brake_tests;
    if (!listed && !run.logs("brake_test", "coupling_check")) return yield { missing: NO_RECORD };
    const testsMs = [
      ...(listed ?? []).map((time) => Date.parse(time)),
      ...run.events("brake_test").map((row) => run.time[row]),
    ];
    const running = subtract(run.moving, run.where("movement", "shunting"));
    if (running.length > 0) yield* beforeStarting(run, running[0].from, testsMs, figures);
    const changes = run.events("composition_change");
    for (const [i, change] of changes.entries()) {
      const start = running.find(({ from }) => from > change)?.from;
      if (start === undefined || changes[i + 1] < start) continue;
      if (testsMs.some((ms) => ms >= run.time[change] && ms <= run.time[start])) continue;
      const check = firstFrom(run.events("coupling_check"), change) ?? run.length;
      const minutes = run.secondsBetween(change, check) / 60;
      const limit = figures.coupling_check_minutes;
      const common = { rows: rows(start), cause: "composition-change" };
      if (!figures.full_test_after_change && !run.logs("brake_test", "coupling_check"))
        yield { ...common, missing: NOT_LOGGED };
      else if (check > start || figures.full_test_after_change) {
        yield {
          ...common,
          ...wording(
            "Left with no brake test after a change of composition.",
            "Salió sin prueba de freno tras un cambio de composición.",
          ),
        };
      } else if (limit && minutes > limit) {
        yield {
          ...common,
          limit,
          observed: rounded(minutes),
          unit: "min",
          ...wording(
            "Only checked the coupling, {observed} min after the change; past {limit} min a continuity test is needed.",
            "Solo verificó el acoplamiento, {observed} min después del cambio; pasados {limit} min hace falta una prueba de continuidad.",
          ),
        };
      }
    }
  },
});
