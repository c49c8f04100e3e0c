import { expect, test } from "vitest";
import { baliza, scratch } from "../support/cli.ts";

test("rules lists the rulebooks, and one rulebook with what no recorder can check", () => {
  expect(baliza(["rules"]).stdout).toMatch(/nec-1997.*pto.*nav-5-2-0-1.*rcf.*generic/s);
  expect(baliza(["rules", "pto"]).stdout).toMatch(
    /neutral-section +Neutral section +PTO 219, 220.*No recorder can check/s,
  );
});

test("rules explains a rule with its article and figures, and marks ours", () => {
  const { stdout } = baliza(["rules", "brake-pipe-drop", "--lang", "es"]);
  expect(stdout).toMatch(/Descenso de presión.*nec-1997: NEC 5\.6\.4.*low_under: 4\.85\n.*recharge_seconds: 60 †/s);
});

test("rules shows an operator's file as it will be applied, or says what is wrong with it", () => {
  const file = (figure) => `id: ours\nextends: rcf\nrules:\n  doors: off\n  overspeed: { ${figure}: 30 }\n`;
  const cwd = scratch({ "ours.yaml": file("gap_seconds"), "bad.yaml": file("gap") });
  const [{ rules }] = baliza(["rules", "ours.yaml", "--json"], { cwd }).json().rulebooks;
  expect(rules.map(({ id }) => id)).not.toContain("doors");
  expect(rules[0].figures).toContainEqual(expect.objectContaining({ name: "gap_seconds", value: 30, ours: false }));
  expect(baliza(["rules", "bad.yaml"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad.yaml, rules.overspeed: unknown setting "gap"'),
  });
  expect(baliza(["rules", "generic", "doors"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no rule "doors"'),
  });
});
