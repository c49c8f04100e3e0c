#!/usr/bin/env node
import { readdirSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { Command } from "commander";
import { InputError } from "../model/errors.ts";
import type { CommandDefinition, Context } from "./command.ts";

const context: Context = {
  out: process.stdout,
  err: process.stderr,
  interactive: Boolean(process.stderr.isTTY),
  cwd: process.cwd(),
  readInput: () => buffer(process.stdin),
  signal: new AbortController().signal,
  store: async (folder) => ({ folder }),
};
const program = new Command("baliza");
for (const file of readdirSync(new URL("commands", import.meta.url)).filter((name) => name.endsWith(".js"))) {
  const definition: CommandDefinition<unknown> = (await import(`./commands/${file}`)).default;
  const command = program.command(definition.usage).description(definition.summary);
  definition.options?.(command, (path) => path);
  command.action(async () => {
    process.exitCode = await definition.run(context, command.opts(), command.args);
  });
}
try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
