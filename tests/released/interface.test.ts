// All that a release offered to other programs. A file here is written once, from that release, and never edited.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as library from "../../library/index.ts";
import { baliza, scratch, startBaliza } from "../support/cli.ts";

const releases = readdirSync("tests/released").filter((name) => name.endsWith(".json"));
const holds = (names) => expect.arrayContaining(names.split(" "));

describe.each(releases)("the interface of %s", (name) => {
  const released = JSON.parse(readFileSync(join("tests/released", name), "utf8"));

  test.each(Object.entries(released.commands))("%s keeps its flags", (command, flags) => {
    expect(baliza([command, "--help"]).stdout.match(/--[a-z-]+/g)).toEqual(holds(flags));
  });

  test("the library keeps its exports, and its error takes plain text", () => {
    expect(Object.keys(library)).toEqual(expect.arrayContaining(released.exports));
    expect(new library.InputError("it is empty", "Fill it.", { file: "a.csv", at: "line 2" })).toMatchObject({
      message: "a.csv, line 2: it is empty. Fill it.",
      problem: "it is empty",
      remedy: "Fill it.",
      place: { file: "a.csv", at: "line 2" },
    });
  });

  test("check keeps the fields of its result", () => {
    const args = "check examples/run.csv --line examples/line.yaml --ltv examples/ltv.csv --json";
    const { runs, files } = baliza(args.split(" ")).json();
    const { run, finding, file } = released.check;
    expect([runs[0], runs[0].findings[0], files[0]].map(Object.keys)).toEqual([run, finding, file].map(holds));
  });

  test.each(Object.entries(released.schemas))("a %s file keeps its keys", (kind, keys) => {
    expect(Object.keys(JSON.parse(readFileSync(`dist/schemas/${kind}.json`, "utf8")).properties)).toEqual(holds(keys));
  });

  test("a store keeps its relations' columns, and its server every route", async () => {
    const store = join(scratch(), "store");
    baliza(["ingest", "examples/run.csv", "--line", "examples/line.yaml", "--store", store]);
    for (const [view, columns] of Object.entries(released.views)) {
      const sql = `SELECT column_name || ' ' || column_type AS c FROM (DESCRIBE ${view})`;
      const found = baliza(["query", sql, "--store", store, "--json"]).json();
      expect(
        found.map(({ c }) => c),
        view,
      ).toEqual(expect.arrayContaining(columns.split(/, (?=[a-z])/)));
    }
    const server = startBaliza(["serve", "--store", store, "--port", "0"]);
    try {
      const [address] = await server.until(/http:\/\/[\w.]+:\d+/);
      for (const route of released.routes) {
        const [method, path] = route.split(" ");
        const answer = await fetch(address + path.replace(/:\w+/, "none"), { method, headers: { origin: address } });
        if (answer.status === 404) expect(await answer.text(), route).not.toMatch(/no such route/);
        else await answer.body?.cancel();
        expect(answer.status, route).toBeLessThan(500);
      }
    } finally {
      server.child.kill();
      await server.exited;
    }
  });
});
