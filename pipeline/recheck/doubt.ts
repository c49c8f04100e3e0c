import type { Finding, Judgement } from "../../model/finding.ts";
import { noteOf } from "../../model/note.ts";
import { phrase } from "../../model/phrase.ts";

const WHY = phrase(
  "This version of Baliza cannot rely on the original, so the rows that were read from it before prove nothing either way.",
  "Esta versión de Baliza no puede fiarse del original, así que las filas que se leyeron antes no prueban nada en ningún sentido.",
);

function unproven(finding: Finding): Finding {
  if (finding.kind !== "violation") return finding;
  const sentence = phrase("{found} {why}", "{found} {why}", { found: finding.sentence, why: WHY });
  return { ...finding, kind: "advisory", regulator_code: null, sentence };
}

/** For a run whose original is intact and is now refused: it neither accuses nor clears. */
export function inDoubt(judgement: Judgement): Judgement {
  return {
    ...judgement,
    verdict: "incomplete",
    findings: judgement.findings.map(unproven),
    not_assessed: [...judgement.not_assessed, { rule: "overspeed", reason: WHY.en, reason_es: WHY.es }],
    quality: [...judgement.quality, noteOf("original-refused", WHY)],
    assessed_km: 0,
    lines: judgement.lines?.map((share) => ({ ...share, assessed_km: 0 })),
  };
}
