/** What the run was doing at the cursor, in words. */
import { type RunTrace, TRACE_NUMBERS, TRACE_STATES, type TraceStretch } from "../../../analytics/charts/trace.ts";
import { CHART_WORDS, limitName, valueName } from "../../../analytics/charts/words.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { clock, number, pk, quantity } from "../kit/format.ts";
import { language, say, t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";

export function spanAt<S extends TraceStretch>(spans: S[] | undefined, sample: number): S | undefined {
  return spans?.find(({ from, to }) => sample >= from && sample < to);
}

const item = (label: string, value: Child, kind = ""): Child =>
  value && h("span", kind, label && `${label} `, h("b", {}, value), " ");

/** `index` is a place in the trace's points. */
export function readout(trace: RunTrace, index: number): Child {
  const { points } = trace;
  const [sample, speed] = [points.sample[index], points.speed[index]];
  const limit = spanAt(trace.ceiling, sample);
  const suspect = points.suspect.includes(index);
  const excess = limit && speed !== null && !suspect ? speed - limit.kmh : 0;
  const unassessed = spanAt(trace.unassessed, sample);
  const event = trace.events.find((one) => one.sample === sample);
  const source =
    limit &&
    joined(
      [limitName(limit.cause, limit.source, language()), limit.tail && say(CHART_WORDS.tail), limit.article],
      ", ",
    );
  return [
    item("", clock(points.time[index], trace.time_zone)),
    points.pk[index] !== null && item("PK", pk(points.pk[index])),
    item(nameOf("speed"), quantity(speed, "km/h", 1)),
    limit && h("span", {}, item(nameOf("limit"), number(limit.kmh, 1)), "(", source, ") "),
    excess > 0 && item(t("Above it by", "Exceso"), number(excess, 2), "over"),
    suspect && item("", t("Suspect sample", "Muestra dudosa")),
    unassessed && h("span", {}, `${say(CHART_WORDS.unassessed)}: ${say(unassessed.reason)} `),
    event && item("", valueName(event.event, language())),
    TRACE_NUMBERS.map(
      (name) =>
        typeof points[name]?.[index] === "number" && item(say(CHART_WORDS[name]), number(points[name][index], 2)),
    ),
    TRACE_STATES.map((name) => {
      const value = spanAt(trace.states[name], sample)?.value;
      return value && value !== "normal" && item(say(CHART_WORDS[name]), valueName(value, language()));
    }),
  ];
}
