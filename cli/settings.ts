/** The optional settings file. Its keys are flags: for every command that has them, or under one command's name. */
import { existsSync, readFileSync } from "node:fs";
import { type Command, InvalidArgumentError, type Option } from "commander";
import { InputError, messageOf } from "../model/errors.ts";
import { phrase } from "../model/phrase.ts";

export const SETTINGS_FILE = "baliza.yaml";

export interface Settings {
  file: string;
  values: Record<string, unknown>;
}

const isGroup = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const flagOf = (command: Command, name: string): Option | undefined =>
  command.options.find((option) => option.name() === name.replaceAll("_", "-"));

export async function readSettings(file: string, required: boolean): Promise<Settings | undefined> {
  if (!existsSync(file)) {
    if (required)
      throw new InputError(
        phrase("there is no such settings file", "no existe ese fichero de ajustes"),
        phrase("Check --config.", "Revise --config."),
        { file },
      );
    return undefined;
  }
  const { parse } = await import("yaml");
  let values: unknown;
  try {
    // Every value is read as text, as on the command line, so that line 010 stays 010.
    values = parse(readFileSync(file, "utf8"), { schema: "failsafe" }) || {};
  } catch (error) {
    throw new InputError(
      phrase("{cause}", "no es YAML válido", { cause: messageOf(error).split("\n")[0].replace(/:$/, "") }),
      phrase("Mend the YAML.", "Corríjalo."),
      { file },
    );
  }
  if (!isGroup(values))
    throw new InputError(
      phrase("it holds no settings", "no contiene ajustes"),
      phrase("Write lines such as `store: data`.", "Escriba líneas como `store: datos`."),
      { file },
    );
  return { file, values };
}

/** The settings that concern one command. A key that no command knows is refused, since it is likely a slip. */
export function settingsFor({ file, values }: Settings, command: Command): Map<Option, unknown> {
  const commands = command.parent?.commands ?? [];
  const unknown = (at: string): InputError =>
    new InputError(
      phrase("unknown setting", "ajuste desconocido"),
      phrase(
        "Use a flag's name from --help, without the dashes.",
        "Use el nombre de una opción de --help, sin los guiones.",
      ),
      { file, at },
    );
  const found = new Map<Option, unknown>();
  for (const [key, value] of Object.entries(values)) {
    const known = isGroup(value) ? (it: Command) => it.name() === key : (it: Command) => flagOf(it, key);
    if (!commands.some(known)) throw unknown(key);
    const option = flagOf(command, key);
    if (option && !isGroup(value)) found.set(option, value);
  }
  const own = values[command.name()];
  for (const [key, value] of Object.entries(isGroup(own) ? own : {})) {
    const option = flagOf(command, key);
    if (!option) throw unknown(`${command.name()}.${key}`);
    found.set(option, value);
  }
  return found;
}

function parsed(option: Option, value: unknown): unknown {
  if (!option.required && !option.optional) {
    if (value !== "true" && value !== "false") throw new InvalidArgumentError("Give true or false.");
    return value === "true";
  }
  const texts = [value].flat().map(String);
  const { parseArg } = option;
  if (parseArg) return texts.reduce<unknown>((earlier, text) => parseArg.call(option, text, earlier), undefined);
  return option.variadic ? texts : texts.join(",");
}

/** A flag on the command line comes before the file. */
export function applySettings(command: Command, file: string, settings: Map<Option, unknown>): void {
  for (const [option, value] of settings) {
    if (["cli", "env"].includes(command.getOptionValueSource(option.attributeName()) ?? "")) continue;
    try {
      const read = parsed(option, value);
      command.setOptionValueWithSource(option.attributeName(), option.negate ? !read : read, "config");
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      throw new InputError(
        phrase("found {value}", "contiene {value}", { value: JSON.stringify(value) }),
        phrase("{advice}", "Revise su valor.", { advice: error.message }),
        { file, at: option.name() },
      );
    }
  }
}
