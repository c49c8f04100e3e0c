/**
 * Recorder timelines from the reports of the Comisión de Investigación de Accidentes Ferroviarios (CIAF). The times, speeds
 * and kilometres are CIAF's. docs/inquiries.md names each report, and says what had to be assumed.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check } from "../../library/index.ts";

const FOLDER = "tests/rules/inquiries";

const FINDINGS = {
  "angrois-2013": [
    "emergency-brake advisory undetermined 110",
    "emergency-brake advisory undetermined 109",
    "late-braking advisory driver 31.1",
    "emergency-brake advisory undetermined 195",
    "overspeed violation driver 179",
  ],
  "arahal-2017": ["overspeed violation driver 116", "emergency-brake advisory undetermined 116"],
  "chamartin-2015": ["overspeed violation driver 54", "signal-passed-at-danger violation driver 11"],
  "cornella-2019": [
    "acceleration-after-warning advisory driver 43",
    "overspeed advisory driver 43",
    "emergency-brake advisory undetermined 43",
    "signal-passed-at-danger violation driver 29",
    "pass-procedure violation driver",
  ],
  "laviana-2012": ["runaway advisory undetermined"],
  "o-porrino-2016": [
    "overspeed violation driver 55",
    "acceleration-after-warning advisory driver 110",
    "overspeed violation driver 110",
  ],
  "sant-pol-2011": [
    "signal-passed-at-danger violation driver 59",
    "reversing violation driver 50",
    "pass-procedure violation driver",
  ],
  "sant-sadurni-2013": [
    "signal-passed-at-danger advisory infrastructure 94",
    "emergency-brake advisory undetermined 94",
  ],
  "vila-seca-2022": [
    "emergency-brake advisory equipment",
    "brake-failure advisory equipment 75",
    "signal-passed-at-danger violation equipment",
  ],
};

test.each(readdirSync(FOLDER))("%s gives what the manual says", async (name) => {
  const file = (named) => (existsSync(`${FOLDER}/${name}/${named}`) ? `${FOLDER}/${name}/${named}` : undefined);
  const given = {
    line: file("line.yaml"),
    train: file("train.yaml"),
    ltv: file("ltv.csv"),
    orders: file("orders.csv"),
  };
  const findings = (await check(file("run.csv"), given)).flatMap((run) => run.findings);
  expect(
    findings.map(({ rule, kind, responsible, observed }) => `${rule} ${kind} ${responsible} ${observed ?? ""}`.trim()),
  ).toEqual(FINDINGS[name]);
  expect(readFileSync("docs/inquiries.md", "utf8")).toContain(`\`${name}\``);
});
