import { readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Command, CommanderError } from "commander";
import { type CommandDefinition, type Context, pathIn } from "./command.ts";
import { EXIT_UNUSABLE, HandOver, reportFailure } from "./failure.ts";
import { applySettings, readSettings, SETTINGS_FILE, settingsFor } from "./settings.ts";

/** Help lists the commands in the order of the work. Others follow. */
const ORDER =
  "demo check inspect import rules load ingest recheck produce consume serve query investigate dossier report schedule".split(
    " ",
  );

async function definitions(): Promise<CommandDefinition<unknown>[]> {
  const rank = (file: string): number => ORDER.indexOf(file.replace(".js", "")) + 1 || ORDER.length + 1;
  const files = readdirSync(new URL("commands", import.meta.url)).filter((name) => name.endsWith(".js"));
  files.sort((a, b) => rank(a) - rank(b));
  return Promise.all(files.map(async (file) => (await import(`./commands/${file}`)).default));
}

/** Looked up before parsing, since the file may supply a flag that is required. */
function namedSettings(argv: string[]): string | undefined {
  const at = argv.findLastIndex((word) => word === "--config" || word.startsWith("--config="));
  return at < 0 ? undefined : argv[at].slice("--config=".length) || argv[at + 1];
}

async function dispatch(argv: string[], context: Context): Promise<number> {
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

  for (const definition of await definitions()) {
    const command = program.command(definition.usage).description(definition.summary);
    definition.options?.(command, (path) => pathIn({ cwd: base }, path));
    command
      .option("--config <file>", `settings file (default: ${SETTINGS_FILE}, if there is one)`)
      .addHelpText("after", `\nExamples:\n${definition.examples.map((example) => `  ${example}`).join("\n")}`)
      .action(async () => {
        if (settings) {
          base = dirname(resolve(settings.file));
          applySettings(command, settings.file, settingsFor(settings, command));
        }
        exitCode = await definition.run(context, command.opts(), command.args);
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
  try {
    return await dispatch(argv, context);
  } catch (error) {
    if (error instanceof HandOver) throw error;
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_UNUSABLE;
    return reportFailure(error, context.err);
  }
}
