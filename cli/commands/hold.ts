import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Hold } from "../../pipeline/custody/holds.ts";
import { calendarDay, defineCommand, systemUser } from "../command.ts";
import { tableText } from "../table.ts";
import { count } from "../text.ts";

type Options = { store: string; json?: boolean } & Record<string, string | undefined>;

function rowOf({ id, reason, run_id, train, vehicle, driver, line, from, to, runs, released_at }: Hold): unknown[] {
  const scope = Object.entries({ run: run_id, train, vehicle, driver, line, from, to }).filter(([, value]) => value);
  const state = released_at ? `released ${released_at.slice(0, 10)}` : "in force";
  return [id, state, scope.map((part) => part.join(" ")).join(", ") || "everything", runs, reason];
}

export default defineCommand<Options>({
  usage: "hold <add|list|release> [id]",
  summary: "Place, list or release the legal holds that keep evidence from retention",
  examples: [
    'baliza hold add --store data --line 010 --from 2024-03-12 --to 2024-03-12 --reason "Inquiry 24/017"',
    'baliza hold release 1 --store data --reason "Inquiry closed"',
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option("--reason <text>", "why it is placed or released")
      .option("--run <id>", "only this run")
      .option("--train <number>", "only this train")
      .option("--vehicle <id>", "only this vehicle")
      .option("--driver <id>", "only this driver")
      .option("--line <id>", "only this line")
      .option("--from <date>", "only from this day", calendarDay)
      .option("--to <date>", "only up to and including this day", calendarDay)
      .option("--json", "print the holds as JSON");
  },
  async run(context, options, [action, id]) {
    const store = await context.store(options.store);
    const { listHolds, placeHold, releaseHold } = await import("../../pipeline/custody/holds.ts");
    const { reason, run, train, vehicle, driver, line, from, to } = options;
    if (action === "add" && !id) {
      const hold = await placeHold(store, systemUser(), { reason, run, train, vehicle, driver, line, from, to });
      context.err.write(`Hold ${hold.id} keeps ${count(hold.runs, "stored run")}, and any later one that matches.\n`);
    } else if (action === "release" && id) await releaseHold(store, systemUser(), id, reason);
    else if (action !== "list")
      throw new InputError(
        phrase("That is no action on holds", "Esa acción no existe para las retenciones"),
        phrase("Give add, list, or release ID.", "Indique add, list o release ID."),
      );
    const holds = await listHolds(store);
    const table = tableText(["id", "state", "holds", "runs", "reason"], holds.map(rowOf));
    context.out.write(options.json ? `${JSON.stringify(holds, null, 2)}\n` : table);
    return 0;
  },
});
