import { readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Command, CommanderError } from "commander";
import type { Language } from "../model/phrase.ts";
import { type CommandDefinition, type Context, pathIn, wholeNumber } from "./command.ts";
import { EXIT_UNUSABLE, HandOver, reportFailure } from "./failure.ts";
import { applySettings, readSettings, SETTINGS_FILE, settingsFor } from "./settings.ts";

/** Help lists the commands in the order of the work. Others follow. */
const ORDER =
  "demo check inspect import rules load ingest recheck produce consume dead-letters replay serve query investigate dossier report schedule".split(
    " ",
  );

/** Only the one that is named, unless the help or a settings file needs them all. */
async function definitions(named: string | undefined): Promise<CommandDefinition<unknown>[]> {
  const rank = (name: string): number => ORDER.indexOf(name) + 1 || ORDER.length + 1;
  const all = readdirSync(new URL("commands", import.meta.url)).flatMap((file) => /^(.*)\.js$/.exec(file)?.[1] ?? []);
  const names = named && all.includes(named) ? [named] : all.sort((a, b) => rank(a) - rank(b));
  return Promise.all(names.map(async (name) => (await import(`./commands/${name}.js`)).default));
}

/** Looked up before parsing, since the file may supply a flag that is required. */
function namedSettings(argv: string[]): string | undefined {
  const at = argv.findLastIndex((word) => word === "--config" || word.startsWith("--config="));
  return at < 0 ? undefined : argv[at].slice("--config=".length) || argv[at + 1];
}

/** `signal` is a getter with an effect, so the context is inherited from and not copied. */
function withMemoryLimit(context: Context, memoryMb: number | undefined): Context {
  const store: Context["store"] = (folder, options) => context.store(folder, { ...options, memoryMb });
  return Object.create(context, { store: { value: store } });
}

async function dispatch(argv: string[], context: Context, onLanguage: (language?: Language) => void): Promise<number> {
  const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("baliza")
    .description(`${description}.`)
    .version(version)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride()
    .showHelpAfterError("Add --help for the options and an example.")
    .configureOutput({ writeOut: (text) => context.out.write(text), writeErr: (text) => context.err.write(text) });
  const named = namedSettings(argv);
  const settings = await readSettings(pathIn(context, named ?? SETTINGS_FILE), named !== undefined);
  // Paths in the settings file are relative to it.
  let base = context.cwd;
  let exitCode = 0;

  for (const definition of await definitions(settings ? undefined : argv[0])) {
    const command = program.command(definition.usage).description(definition.summary);
    definition.options?.(command, (path) => pathIn({ cwd: base }, path));
    if (command.options.some(({ long }) => long === "--store")) {
      const about = "memory for the database, in MB (default: a quarter of the machine's)";
      command.option("--memory-limit <mb>", about, wholeNumber(128, 10_000_000));
    }
    command
      .option("--config <file>", `settings file (default: ${SETTINGS_FILE}, if there is one)`)
      .addHelpText("after", `\nExamples:\n${definition.examples.map((example) => `  ${example}`).join("\n")}`)
      .action(async () => {
        if (settings) {
          base = dirname(resolve(settings.file));
          applySettings(command, settings.file, settingsFor(settings, command));
        }
        const options = command.opts();
        onLanguage(options.lang);
        exitCode = await definition.run(withMemoryLimit(context, options.memoryLimit), options, command.args);
      });
  }
  program.hook("preSubcommand", (_program, command) => {
    if (settings) for (const option of settingsFor(settings, command).keys()) option.mandatory = false;
  });
  await program.parseAsync(argv, { from: "user" });
  return exitCode;
}

/** Runs one command line, and gives its exit code. */
export async function runProgram(argv: string[], context: Context): Promise<number> {
  let language: Language | undefined;
  try {
    return await dispatch(argv, context, (chosen) => {
      language = chosen;
    });
  } catch (error) {
    if (error instanceof HandOver) throw error;
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_UNUSABLE;
    return reportFailure(error, context.err, language);
  }
}
