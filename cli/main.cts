#!/usr/bin/env node
// Node takes longer to load a few hundred modules than to judge a run, so the build joins and compiles those of some commands.
// This file is CommonJS, since even starting the loader of modules is a twentieth of a check.
const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule("node:fs");
const HERE = process.getBuiltinModule("node:url").pathToFileURL(__filename);
const argv = process.argv.slice(2);
const command = /^[a-z]+$/.test(argv[0] ?? "") ? argv[0] : "none";
const BUNDLE = new URL(`${command}.bundle.cjs`, HERE);
const COMPILED = new URL(`${command}.bundle.cache`, HERE);

type Process = typeof import("./process.ts");

function loadBundle(): Process {
  const { Script } = process.getBuiltinModule("node:vm");
  // Another version of Node turns the compiled code down, and compiles the source as usual.
  const cachedData = existsSync(COMPILED) ? readFileSync(COMPILED) : undefined;
  const script = new Script(readFileSync(BUNDLE, "utf8"), { filename: BUNDLE.href, cachedData });
  if (process.env.BALIZA_COMPILE) process.on("exit", () => writeFileSync(COMPILED, script.createCachedData()));
  return script.runInThisContext()(process.getBuiltinModule("node:module").createRequire(BUNDLE), BUNDLE.href);
}

/** A settings file is checked against every command's flags, and the bundle holds only one command. */
const isPlain = !existsSync("baliza.yaml") && !argv.some((word) => word.startsWith("--config"));
// Node's own code for a program that never finished. Otherwise that would pass for "compliant".
process.exitCode = 13;
void Promise.resolve(isPlain && existsSync(BUNDLE) ? loadBundle() : import("./process.ts")).then(({ main }) => main());
