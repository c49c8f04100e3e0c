// JSON Schemas of the files that people write, so that editors can complete and check them.
import { mkdirSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { lineSchema } from "../dist/model/line.js";
import { profileSchema } from "../dist/model/profile.js";
import { rulebookFileSchema } from "../dist/model/rulebook.js";
import { trainSchema } from "../dist/model/train.js";

const SCHEMAS = { line: lineSchema, train: trainSchema, profile: profileSchema, rulebook: rulebookFileSchema };

mkdirSync("dist/schemas", { recursive: true });
for (const [name, schema] of Object.entries(SCHEMAS)) {
  const json = { title: `Baliza ${name}`, ...z.toJSONSchema(schema, { io: "input", target: "draft-7" }) };
  writeFileSync(`dist/schemas/${name}.json`, `${JSON.stringify(json, null, 2)}\n`);
}
