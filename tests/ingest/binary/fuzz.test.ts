import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../model/errors.ts";
import { accounted, assemble } from "../assemble/support.ts";
import { asfaJourney, clsFile, etcsFile, etcsJourney, permitted, read, twinText } from "./support.ts";

const edit = fc.record({
  at: fc.nat(),
  drop: fc.constantFrom(0, 1, 1, 1, 7, 90, 5000),
  insert: fc.uint8Array({ maxLength: 3 }),
  repeat: fc.nat(100),
});
const FILES = {
  "a .CLS register": clsFile(asfaJourney()),
  "its CSV twin": Buffer.from(twinText(asfaJourney())),
  "an ETCS dump": etcsFile(etcsJourney().map((message, k) => (k % 3 ? message : { ...message, ...permitted(80) }))),
};

function damage(bytes, { at, drop, insert, repeat }) {
  const from = at % (bytes.length + 1);
  return Buffer.concat([
    bytes.subarray(0, from),
    insert,
    bytes.subarray(from, repeat > 80 ? from + repeat : 0),
    bytes.subarray(from + drop),
  ]);
}

function survives(bytes) {
  try {
    const recording = read(bytes, { timezone: "Europe/Madrid", route: { from: 10, direction: "increasing" } });
    if (!recording) return;
    expect(recording.samples.length).toBe(recording.account.used);
    expect(recording.account.rows).toBeLessThanOrEqual(bytes.length);
    const [account] = assemble([recording]).accounts;
    expect(accounted(account)).toBe(account.rows);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

const runs = { seed: 27, numRuns: Number(process.env.FUZZ_RUNS ?? 500) };

test.each(Object.keys(FILES))(
  "damage to %s is read, accounted for, or refused",
  (name) => {
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 8 }), (edits) => survives(edits.reduce(damage, FILES[name]))),
      runs,
    );
  },
  120_000,
);

test("any values under a sound checksum are survived", () => {
  const [word, long] = [fc.nat(0xffff), fc.integer()];
  const code = fc.constantFrom(0xff02, 0xff13, 0xff14, 0xff20, 0xfff0, 0xff53, 7);
  const record = fc.record({
    t: fc.integer({ min: -1e9, max: 4e8 }),
    code,
    value: long,
    metres: long,
    speed: word,
    vc: word,
    sequence: long,
  });
  fc.assert(
    fc.property(fc.array(record), (records) => survives(clsFile(records))),
    runs,
  );
}, 120_000);

test("endless damage is refused without being searched to its end", () => {
  const dump = Buffer.concat([FILES["an ETCS dump"], Buffer.alloc(17 * 2 ** 20, 0xee)]);
  expect(() => read(dump)).toThrow(/no message can be read/);
});
