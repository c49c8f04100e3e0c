import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { defineCommand } from "../command.ts";

export default defineCommand<{ store: string; out: string }>({
  usage: "original <sha256>",
  summary: "Get a stored recording back, byte for byte as it came; it works even without the store's database",
  examples: [
    "baliza original 9da4f0148a15ae4e700ce079b0550ad6930d337b6de1177b0fb66f7926d0559c --store data --out run.csv",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store, or a backup", path)
      .requiredOption("--out <file>", "where it goes", path);
  },
  async run(_context, options, [given]) {
    const { hasOriginal, readOriginal } = await import("../../store/originals.ts");
    const { writeOutputFile } = await import("../../store/core/output-file.ts");
    const digest = given.trim().toLowerCase();
    if (!/^[0-9a-f]{64}$/.test(digest) || !hasOriginal(options.store, digest)) {
      throw new InputError(
        phrase("there is no original {given} here", "aquí no hay ningún original {given}", { given }),
        phrase("Give a `sha256` from the view `originals`.", "Indique un valor de `sha256` de la vista `originals`."),
        { file: options.store },
      );
    }
    await writeOutputFile(options.out, await readOriginal(options.store, digest));
    return 0;
  },
});
