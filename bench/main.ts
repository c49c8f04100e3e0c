// Usage: npm run bench -- [NAME...] [--scale 0.1]
import { readdirSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { parseArgs } from "node:util";
import type { Figure } from "./figure.ts";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { scale: { type: "string" } } });
const scale = Number(values.scale ?? 1);
const all = readdirSync(new URL(".", import.meta.url)).flatMap((file) => file.match(/^(.+)\.bench\.ts$/)?.[1] ?? []);
if (!(scale > 0) || positionals.some((name) => !all.includes(name))) {
  console.error(`Give a positive --scale, and any of: ${all.join(", ")}.`);
  process.exit(2);
}

function row({ work, beside, value, unit, must, aim, detail }: Figure): string {
  const met = !must || (must[0] === "at least" ? value >= must[1] : value <= must[1]);
  const target = must ? `${must.join(" ")}${met ? "" : ": **missed**"}` : "";
  const measured = `${Number(value.toPrecision(3)).toLocaleString("en")} ${unit}`;
  return `| ${[work, beside, measured, target, aim ?? "", detail ?? ""].join(" | ")} |`;
}

const machine = `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${machine}, ${type()}, Node ${process.versions.node}${scale === 1 ? "" : `, at ${scale} of full size`}\n`);
console.log("| work | beside | measured | target | aim | detail |\n|---|---|---|---|---|---|");
for (const name of positionals.length > 0 ? positionals : all) {
  const figures: Figure[] = await (await import(`./${name}.bench.ts`)).default(scale);
  for (const figure of figures) console.log(row(figure));
}
