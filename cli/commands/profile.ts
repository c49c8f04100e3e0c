import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Store } from "../../store/core/store.ts";
import { type Context, defineCommand, systemUser } from "../command.ts";
import { tableText } from "../table.ts";
import { printable } from "../text.ts";

interface Options {
  store: string;
  profile?: string;
  json?: boolean;
}

const USAGE = phrase(
  "Give list, show NAME, remove NAME, or save NAME with --profile and some recordings.",
  "Indique list, show NOMBRE, remove NOMBRE, o save NOMBRE con --profile y algún registro.",
);

const noSuchProfile = (name: string): InputError =>
  new InputError(
    phrase("The store has no profile called {name}", "El almacén no tiene ningún perfil llamado {name}", { name }),
    phrase("See `baliza profile list`.", "Consulte la lista de perfiles."),
  );

async function save(context: Context, store: Store, name: string, file: string, examples: string[]): Promise<void> {
  const { parseProfile } = await import("../../ingest/reference/parse.ts");
  const { signatureOf } = await import("../../ingest/signature.ts");
  const { saveProfile } = await import("../../store/profiles.ts");
  const { readArgument } = await import("../plain-files.ts");
  const profile = await parseProfile(...(await readArgument(context, file)));
  const signatures: string[] = [];
  for (const example of examples) {
    const signature = await signatureOf(...(await readArgument(context, example)));
    if (signature) signatures.push(signature);
    else context.err.write(`${printable(example)} has no headings by which to know it again.\n`);
  }
  const saved = await saveProfile(store, systemUser(), { name, profile, signatures });
  const keysOf = ({ constants, $schema, ...rest }: typeof profile) => Object.keys({ ...rest, ...constants });
  const left = keysOf(profile).filter((key) => !keysOf(saved.profile).includes(key));
  if (left.length > 0) context.err.write(`Left out, since it is true of one download only: ${left.join(", ")}.\n`);
  if (saved.signatures.length === 0) context.err.write("It knows no headings yet, so name it with --profile.\n");
}

export default defineCommand<Options>({
  usage: "profile <save|list|show|remove> [name] [recording...]",
  summary: "Keep a recorder's profile under a name, so that its files are known again by their headings",
  examples: [
    "baliza profile save teloc download.csv --profile teloc.yaml --store data",
    "baliza profile list --store data",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option("--profile <file>", "the profile to save", path)
      .option("--json", "print JSON");
  },
  async run(context, options, [action, name, ...examples]) {
    const store = await context.store(options.store, { create: action === "save" });
    const { findProfile, listProfiles, removeProfile } = await import("../../store/profiles.ts");
    const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
    if (action === "show" && name) {
      const saved = await findProfile(store, name);
      if (!saved) throw noSuchProfile(name);
      context.out.write(options.json ? json(saved.profile) : (await import("yaml")).stringify(saved.profile));
      return 0;
    }
    if (action === "save" && name && options.profile) await save(context, store, name, options.profile, examples);
    else if (action === "remove" && name) {
      if (!(await removeProfile(store, systemUser(), name))) throw noSuchProfile(name);
    } else if (action !== "list") {
      throw new InputError(phrase("That is no action on profiles", "Esa acción no existe para los perfiles"), USAGE);
    }
    const all = await listProfiles(store);
    const rows = all.map((it) => [it.name, it.signatures.length, it.saved_by, it.saved_at.slice(0, 10)]);
    context.out.write(options.json ? json(all) : tableText(["name", "sets of headings", "saved by", "on"], rows));
    return 0;
  },
});
