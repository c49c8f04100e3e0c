import { expect, test } from "vitest";
import { simulateNetwork } from "../../../fixtures/network/demo-days.ts";
import { readRecording } from "../../../ingest/read.ts";
import { checkInputs } from "../../../pipeline/judging/check.ts";
import { checkRecording } from "../../../pipeline/stream/sources/recording-source.ts";
import { libraryOf } from "../../../store/reference/library.ts";
import { createResolver } from "../../../store/reference/resolver.ts";
import { ingestTexts, newStore } from "../../support/store.ts";

test("a day of speed and counter gives the same trains by check, by ingest and by the stream", async () => {
  const { recordings, ...library } = simulateNetwork({ seed: 3, from: "2024-03-12", days: 1, duties: 1 });
  const csv = recordings[0].csv();
  const [name, bytes, resolver] = ["day.csv", Buffer.from(csv), createResolver(libraryOf(library))];
  const brief = (results) => results.map(({ run: { id, train }, judgement: { verdict } }) => ({ id, train, verdict }));

  const checked = brief((await checkInputs([{ name, bytes }], resolver)).runs);
  expect(checked.map(({ train }) => train)).toEqual(["24100", "24101", "24102", "24103"]);
  expect(checked.map(({ verdict }) => verdict)).toContain("violations");

  const { samples, ...header } = await readRecording(bytes, name, resolver);
  expect(brief(checkRecording({ header, samples }, name, resolver))).toEqual(checked);

  const store = await newStore(library);
  await ingestTexts(store, [csv]);
  expect(await store.rows("SELECT id, train, verdict FROM runs ORDER BY start")).toEqual(checked);
});
