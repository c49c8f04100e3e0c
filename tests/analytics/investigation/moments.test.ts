import { expect, test } from "vitest";
import { passagesOfEach } from "../../../analytics/investigation/moments.ts";

test("a train that starts on a place, waits on another and turns back passes each once each way", () => {
  const pk = Float64Array.of(1, 2, 2, Number.NaN, 4, 0);
  const samples = { length: 6, pk, time: pk.map((_, row) => row * 1000), speed: pk.map(() => 50) };
  const found = passagesOfEach({ samples }, [1, 2, 3, 5]);
  expect(found.map((passages) => passages.map(({ time, sign }) => `${Date.parse(time)} ${sign}`))).toEqual([
    ["0 0", "4750 -1"],
    ["1000 1", "4500 -1"],
    ["3000 1", "4250 -1"],
    [],
  ]);
});
