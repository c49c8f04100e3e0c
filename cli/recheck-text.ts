import type { RunChange } from "../pipeline/recheck/changes.ts";
import type { Recheck } from "../pipeline/recheck/recheck.ts";
import type { FindingRecord } from "../store/core/records.ts";
import { count, folded, printable } from "./text.ts";

function heading({ run_id, earlier_runs, runs, train, vehicle, verdict }: RunChange): string[] {
  const who = [`Run ${run_id}`, train && `train ${train}`, vehicle && `vehicle ${vehicle}`].filter(Boolean).join(", ");
  const how = verdict.before === verdict.after ? `still ${verdict.after}` : `${verdict.before} → ${verdict.after}`;
  const listed = (ids: string[]): string =>
    ids.length > 0 ? `${count(ids.length, "run")} (${ids.join(", ")})` : "no run";
  const replaced =
    `${earlier_runs}` === `${runs}` ? [] : [folded(`Was ${listed(earlier_runs)}; now ${listed(runs)}.`, 2)];
  return [printable(`${who}: ${how}`), ...replaced];
}

function changeText(run: RunChange): string[] {
  const findingText = (sign: string, { kind, rule, start, id, sentence_en }: FindingRecord): string => {
    const decision = run.decisions[id] ? `, ${run.decisions[id]}` : "";
    return `  ${sign} ${kind} ${rule} at ${start} (${id}${decision})\n${folded(sentence_en, 6)}`;
  };
  return [
    ...heading(run),
    ...run.appear.map((finding) => findingText("+", finding)),
    ...run.disappear.map((finding) => findingText("-", finding)),
    ...run.change.map(
      ({ before, after }) => `${findingText("~", after)}\n${folded(`Before: ${before.sentence_en}`, 6)}`,
    ),
    "",
  ];
}

export function recheckText({ runs, reread, unread, changes }: Recheck, applied: boolean): string {
  const total = (list: "appear" | "disappear" | "change"): number => changes.flatMap((run) => [...run[list]]).length;
  const tally = `${total("appear")} appear, ${total("disappear")} disappear, ${total("change")} change`;
  const confirmed = changes.flatMap((run) =>
    run.disappear.filter(({ id }) => run.decisions[id] === "confirmed"),
  ).length;
  const lines = [
    ...changes.flatMap(changeText),
    ...unread.map((it) =>
      printable(
        `${count(it.runs.length, "run")} ${it.refused ? "left in doubt" : "judged from stored rows only"}: ${it.reason}`,
      ),
    ),
    `Judged ${count(runs, "run")} again. Findings: ${tally}.`,
    reread > 0 && `${count(reread, "run was", "runs were")} read again from the originals.`,
    confirmed > 0 && `A reviewer had confirmed ${confirmed} of those that disappear. Look at what was done about them.`,
    applied ? "Recorded. Earlier findings stay on record." : "Nothing was changed. Add --apply to record this.",
  ];
  return `${lines.filter((line) => line !== false).join("\n")}\n`;
}
