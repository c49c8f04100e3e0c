/** Takes every journey that the rules' own tests find fault with, and looks for the evidence on its chart. */
import { plot } from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { expect, test, vi } from "vitest";
import { steadyChannels, usualLanes } from "../../../analytics/charts/lane-choice.ts";
import { laneCharts } from "../../../analytics/charts/lanes.ts";
import { runChart } from "../../../analytics/charts/run-chart.ts";
import { traceOf } from "../../../analytics/charts/trace-of.ts";
import { numberText } from "../../../analytics/charts/words.ts";
import { CHANNEL_NAMES } from "../../../model/channels.ts";
import { shortChannelName } from "../../../model/glossary/channels.ts";
import { RULE_SUMMARIES } from "../../../rules/catalogue.ts";
import { judge } from "../../../rules/judge.ts";
import { referenceOf, runOf } from "../../rules/tester.ts";

const journeys = vi.hoisted(() => []);
vi.mock("../../rules/tester.ts", async (original) => ({
  ...(await original<object>()),
  testRule(rule, base, { invalid }) {
    for (const [name, one] of Object.entries<typeof base>(invalid))
      journeys.push({
        ...base,
        ...one,
        run: { ...base.run, ...one.run },
        line: { ...base.line, ...one.line },
        rule,
        name,
      });
  },
}));
import.meta.glob("../../rules/checks/*.test.ts", { eager: true });

const ON_THE_SPEED_CHART = [
  "speed",
  "pk",
  "pk_error",
  "speed_low",
  "speed_high",
  "asfa_vc",
  "asfa_if",
  "cab_limit",
  "aspect_speed",
];
const VIEW = { language: "en", width: 1000 } as const;

const textsOf = (options) =>
  [...plot({ ...options, document: parseHTML("<html></html>").document }).querySelectorAll("text")].map(
    (text) => text.textContent,
  );

function missingFrom({ rule, name, run: given = {}, ...rest }) {
  const [run, reference] = [runOf(given), referenceOf(rest)];
  const findingsOf = (samples) => judge({ ...run, samples }, reference).findings.filter((it) => it.rule === rule);
  const [findings, trace] = [findingsOf(run.samples), traceOf(run, reference)];
  const lanes: string[] = usualLanes(trace, findings);
  const stated = steadyChannels(trace, usualLanes(trace, findings))?.en ?? "";
  const unseen = CHANNEL_NAMES.filter((channel) => run.samples[channel] && !ON_THE_SPEED_CHART.includes(channel))
    .filter((channel) => !lanes.includes(channel) && !stated.includes(`${shortChannelName(channel).en}:`))
    .filter((channel) => findingsOf({ ...run.samples, [channel]: undefined }).length < findings.length);
  const speedLimits = findings.filter(({ limit, unit }) => limit !== null && unit === "km/h");
  const texts = speedLimits.length > 0 ? textsOf(runChart(trace, findings, VIEW)) : [];
  const undrawn = speedLimits.filter(
    ({ limit }) => !texts.some((text) => text.split(/[ ?]/)[0] === numberText(limit, "en", 2)),
  );
  return [...unseen, ...undrawn.map(({ limit }) => `the limit of ${limit}`)].map((what) => `${name}: ${what}`);
}

const RULES = RULE_SUMMARIES.filter(({ needs }) => !needs.includes("store")).map(({ id }) => id);

test.each(RULES)("the chart of %s shows its limit, and each channel without which it finds nothing", (rule) => {
  const own = journeys.filter((journey) => journey.rule === rule);
  expect(own.length).toBeGreaterThan(0);
  expect(own.flatMap(missingFrom)).toEqual([]);
});

test("doors that are open all the way have a lane", () => {
  const [run, reference] = [runOf({ doors: "open" }), referenceOf({ rulebook: "rcf" })];
  const lanes = laneCharts(traceOf(run, reference), VIEW, judge(run, reference).findings);
  expect(lanes.flatMap(textsOf)).toEqual(["Doors", "open"]);
});
