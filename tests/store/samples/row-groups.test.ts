import { expect, test } from "vitest";
import { readRuns } from "../../../store/runs.ts";
import { rewriteSampleFiles } from "../../../store/samples/compact.ts";
import { ingestTexts, newStore, runCsv } from "../../support/store.ts";

test("runs that straddle a Parquet row group read back whole, many at once, also after a rewrite", async () => {
  const store = await newStore();
  const texts = Array.from({ length: 140 }, (_, i) => runCsv({ seconds: 999, vehicle: `V${i}` }));
  const { added } = await ingestTexts(store, texts);
  const some = added.filter((_, i) => i % 3 > 0);
  const lengths = async (ids) => (await readRuns(store, ids)).map((run) => run.samples.length);
  expect(await lengths(some)).toEqual(some.map(() => 1000));
  const files = await store.rows("SELECT name FROM sample_files");
  await rewriteSampleFiles(
    store,
    files.map(({ name }) => name),
  );
  expect(await lengths(added)).toEqual(added.map(() => 1000));
});
