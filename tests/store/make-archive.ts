// Makes the archive of the latest store format, once, when that format is about to be released:
//   npm run build && npx tsx tests/store/make-archive.ts

import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { saveCase } from "../../analytics/investigation/save-case.ts";
import { saveSchedule } from "../../analytics/schedules/schedule.ts";
import { runSchedules } from "../../analytics/schedules/service.ts";
import { openAction } from "../../store/actions.ts";
import { MIGRATIONS } from "../../store/migrations.ts";
import { openStore } from "../../store/open.ts";
import { addReview } from "../../store/reviews.ts";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "baliza-"));
const folder = join(cwd, "store");
const baliza = (line) =>
  execFileSync(process.execPath, [inProject("dist/cli/main.js"), ...line.split(" "), "--store", "store"], {
    cwd,
    env: { ...process.env, USER: "example" },
  });

cpSync(inProject("examples"), cwd, { recursive: true });
writeFileSync(join(cwd, "profile.yaml"), "timezone: Europe/Madrid\n");
writeFileSync(join(cwd, "corrected.csv"), readFileSync(join(cwd, "ltv.csv"), "utf8").replace(/,60\b/, ",70"));
baliza("profile save example run.csv --profile profile.yaml");
baliza("ingest run.csv --line line.yaml --train train.yaml --ltv ltv.csv --orders orders.csv");
baliza("recheck --ltv corrected.csv --apply");
baliza("account add example --role admin");
baliza("hold add --reason Simulated");

const store = await openStore(folder);
const [finding] = await store.rows("FROM findings WHERE kind = 'violation'");
await addReview(store, finding.id, "example", { decision: "confirmed", reason: "Simulated review" });
await openAction(store, "example", {
  findings: [finding.id],
  cause: "1.1.1",
  description: "Simulated action",
  owner: "example",
  due: "2024-04-30",
});
await saveCase(store, "example", { title: "Simulated case", incident: { run: finding.run_id, time: finding.start } });
await saveSchedule(store, "example", { name: "monthly", cron: "0 6 1 * *", formats: ["json"] }, new Date("2024-03-10"));
await runSchedules(store, { now: new Date("2024-04-02") });
await store.close();

const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
const files = Object.fromEntries(names.map((name) => [name.replaceAll(sep, "/"), readFileSync(join(folder, name))]));
writeFileSync(inProject(`tests/store/format-${MIGRATIONS.length}.zip`), zipSync(files, { level: 9 }));
rmSync(cwd, { recursive: true });
