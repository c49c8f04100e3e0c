import { InputError } from "../../model/errors.ts";
import { labelKey } from "../../model/label.ts";
import { phrase } from "../../model/phrase.ts";
import type { ReferenceFiles } from "../../store/reference/files.ts";
import type { Library } from "../../store/reference/library.ts";
import { defineCommand, repeated, systemUser } from "../command.ts";
import { referenceOptions, rosterOption } from "../reference-options.ts";
import { count, printable } from "../text.ts";

interface Options extends ReferenceFiles {
  store: string;
  withdrawLtv?: string[];
}

function holdings({ lines, trains, ltvs, orders, roster, rulebooks, timetables, aspects }: Library): string {
  return [
    `${count(lines.length, "line")}${lines.length > 0 ? ` (${lines.map(({ id }) => printable(id)).join(", ")})` : ""}`,
    count(trains.length, "train document"),
    count(ltvs.length, "LTV"),
    count(orders.length, "order"),
    count(roster.length, "roster entry", "roster entries"),
    count(rulebooks.length, "operator's rulebook"),
    ...(timetables.length > 0 ? [count(timetables.length, "timetable")] : []),
    ...(aspects.length > 0 ? [count(aspects.length, "signal aspect")] : []),
  ].join(", ");
}

export default defineCommand<Options>({
  usage: "load",
  summary: "Keep reference data in the store, where runs find it by line and train",
  examples: [
    "baliza load --store data --line line.yaml --ltv ltv.csv --train 2100.yaml --train 2102.yaml",
    "baliza load --store data --line 010 --withdraw-ltv LTV-17",
  ],
  options(command, path) {
    command.requiredOption("--store <folder>", "the store; made if it is not there", path);
    rosterOption(referenceOptions(command, path), path);
    command.option("--withdraw-ltv <id>", "remove an LTV that was entered by mistake", repeated(String));
  },
  async run(context, options) {
    const store = await context.store(options.store, { create: true });
    const { loadReference } = await import("../given-reference.ts");
    const { readLibrary, removeFromLibrary } = await import("../../store/reference/catalogue.ts");
    const { choices, changed, library } = await loadReference(store, options);
    if (choices.train && library.trains.length === 0) {
      throw new InputError(
        phrase(
          "the train document has no number, so no run could find it",
          "el documento del tren no tiene número, así que ninguna circulación lo encontraría",
        ),
        phrase("Add `number` to it.", "Añádaselo."),
        {
          file: options.train?.[0],
        },
      );
    }
    for (const id of options.withdrawLtv ?? []) {
      const found = (await readLibrary(store)).ltvs.filter(
        (ltv) => ltv.id === id && (!choices.line || labelKey(ltv.line ?? "") === labelKey(choices.line)),
      );
      if (found.length === 0)
        throw new InputError(
          phrase("The store has no LTV {id}", "El almacén no tiene la LTV {id}", { id }),
          phrase("Check its id and --line.", "Revise su identificador y --line."),
        );
      if (found.some(({ line }) => line !== found[0].line)) {
        throw new InputError(
          phrase("Several lines have an LTV {id}", "Varias líneas tienen una LTV {id}", { id }),
          phrase("Say which with --line.", "Indique cuál con --line."),
        );
      }
      await removeFromLibrary(store, systemUser(), "ltvs", found[0]);
    }
    context.out.write(`The store holds ${holdings(await readLibrary(store))}.\n`);
    if ((changed || options.withdrawLtv) && (await store.rows("SELECT 1 FROM run_records LIMIT 1")).length > 0) {
      context.out.write("Stored runs keep their findings until you run `baliza recheck`.\n");
    }
    return 0;
  },
});
