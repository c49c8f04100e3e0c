import type { Incident } from "../../analytics/investigation/shapes.ts";
import { sha256 } from "../../model/digest.ts";
import { InputError } from "../../model/errors.ts";
import { type Language, phrase } from "../../model/phrase.ts";
import { writeOutputFile } from "../../store/core/output-file.ts";
import { defineCommand, systemUser } from "../command.ts";
import { incidentOf, incidentOptions } from "../incident.ts";
import { languageOption } from "../report-options.ts";
import { count } from "../text.ts";

export default defineCommand<Incident & { store: string; out: string; lang: Language }>({
  usage: "dossier",
  summary: "Pack an investigation as a PDF with its recordings, rulebook and reference data, for others to reproduce",
  examples: [
    "baliza dossier --store data --train 2100 --time 2024-03-12T11:00 --out incident.zip",
    "baliza dossier --store data --case C-1 --out case.zip",
  ],
  options(command, path) {
    incidentOptions(command.requiredOption("--store <folder>", "the store", path))
      .requiredOption("--out <file>", "a .zip for the whole dossier, or a .pdf for its pages alone", path)
      .addOption(languageOption("PDF"));
  },
  async run(context, options) {
    const { out, lang: language } = options;
    if (!/\.(zip|pdf)$/i.test(out))
      throw new InputError(
        phrase("its format is not known", "no se conoce su formato"),
        phrase("End it in .zip or .pdf.", "Termine su nombre en .zip o .pdf."),
        { file: out },
      );
    const store = await context.store(options.store);
    const { buildDossier } = await import("../../analytics/dossier/dossier.ts");
    const dossier = await buildDossier(store, incidentOf(options), { language, actor: systemUser() });
    const bytes = /\.pdf$/i.test(out) ? dossier.pdf : dossier.bytes;
    await writeOutputFile(out, bytes);
    context.out.write(`Wrote ${out}, on ${count(dossier.manifest.runs.length, "run")}.\nSHA-256: ${sha256(bytes)}\n`);
    return 0;
  },
});
