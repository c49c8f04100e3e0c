import { expect, test } from "vitest";
import { baliza, scratch } from "../support/cli.ts";

test("an imported line and LTV list are enough for a check", () => {
  const cwd = scratch({
    "speeds.csv": "PK desde;PK hasta;Tope\n0;50;160\n",
    "adif.csv": "CODLINEA,PKINI,PKFIN,RESTRICCIONVELOCIDAD,VIAS,OBSERVACIONES\n010,12.5,12,60,A,\n",
    "run.csv": `time,pk,speed\n${[0, 1, 2, 3].map((k) => `2024-03-25 11:00:0${k},${12.1 + k / 40},90\n`).join("")}`,
  });
  const line = baliza(["import", "line", "speeds.csv", "--id", "010", "--column", "speed=Tope", "--out", "010.yaml"], {
    cwd,
  });
  expect([line.status, line.stdout, line.stderr]).toEqual([
    0,
    "",
    expect.stringMatching(/^Line 010: 1 speed limit.*rulebook is rcf/s),
  ]);
  baliza(["import", "ltvs", "adif.csv", "--date", "2024-03-20", "--out", "ltvs.csv"], { cwd });
  const { runs } = baliza(["check", "run.csv", "--line", "010.yaml", "--ltv", "ltvs.csv", "--json"], { cwd }).json();
  expect(runs[0].findings).toMatchObject([{ kind: "violation", cause: "ltv", limit: 60, observed: 90 }]);
});

test.each([
  [["train", "-"], /Give line, network or ltvs/],
  [["ltvs", "-", "--date", "yesterday"], /--date.*Give a date/],
  [["line", "-", "--timezone", "Madrid"], /--timezone: .*IANA/],
])("import %j is refused", (args, message) => {
  const { status, stderr } = baliza(["import", ...args], { input: "" });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
