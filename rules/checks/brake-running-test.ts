import { z } from "zod";
import { phrase } from "../../model/phrase.ts";
import { rowPast } from "../journey/events.ts";
import { originOf } from "../journey/stops.ts";
import { cutShort } from "../outcomes.ts";
import { seconds } from "../protection/asfa.ts";
import { defineRule, wording } from "../rule.ts";

export const brakeRunningTest = defineRule({
  id: "brake-running-test",
  title: phrase("Running brake test", "Prueba del freno en marcha"),
  explanation: phrase(
    "Soon after starting, the driver tries the brake to see that it answers. The text sets no time, so this is only an advisory.",
    "Poco después de iniciar la marcha, el maquinista comprueba que el freno responde. El texto no fija plazo, así que es solo un aviso.",
  ),
  responsible: "driver",
  severity: "low",
  needs: ["brake", "service_brake"],
  figures: z.strictObject({ within_seconds: seconds.default(300).describe("How soon after leaving the origin") }),
  *check(run, { within_seconds }) {
    const row = run.once(originOf)?.row;
    if (row === undefined) return;
    const due = { from: row, to: run.rowAt(run.time[row] + within_seconds * 1000 + 1) };
    // A brake that is still coming off as the train starts is no trial.
    if (run.where("brake", "service", "emergency").some(({ from }) => from > row && from < due.to)) return;
    yield rowPast(run, row, within_seconds) === undefined || run.stateAt("brake", row) === undefined
      ? cutShort(due)
      : {
          rows: due,
          kind: "advisory",
          limit: within_seconds,
          unit: "s",
          ...wording(
            "Did not try the brake within {limit} s of starting.",
            "No probó el freno en los {limit} s siguientes a la salida.",
          ),
        };
  },
});
