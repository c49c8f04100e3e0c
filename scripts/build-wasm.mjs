// Compiles the table scanner to WebAssembly. The compiler takes seconds to load, so its output is kept by its input.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";

const SOURCE = "ingest/table/assembly/cells.ts";
const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--importMemory"];
const CACHE = "node_modules/.cache/baliza";

const inputs = [readFileSync(SOURCE), readFileSync("node_modules/assemblyscript/package.json"), FLAGS];
const kept = `${CACHE}/${createHash("sha256").update(inputs.join()).digest("hex")}.wasm`;
if (!existsSync(kept)) {
  mkdirSync(CACHE, { recursive: true });
  const { main } = await import("assemblyscript/asc");
  const partial = `${kept}.${process.pid}`;
  const { error } = await main([SOURCE, ...FLAGS, "--outFile", partial], { stderr: process.stderr });
  if (error) throw error;
  renameSync(partial, kept);
}
writeFileSync("dist/cells.wasm", readFileSync(kept));
