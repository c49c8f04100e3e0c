import type { VNode } from "preact";
import { measure } from "../../../analytics/charts/measure.ts";
import type { RunTrace } from "../../../analytics/charts/trace.ts";
import { clock, number, quantity, range } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { reading } from "./readout.tsx";

/** What lies between two instants, by the first of the traces that holds both. */
export function Measuring({ traces, instants }: { traces: RunTrace[]; instants: number[] }): VNode {
  const [fromMs, toMs] = [Math.min(...instants), Math.max(...instants)];
  const trace = traces.find(({ points: { time } }) => time[0] <= fromMs && time[time.length - 1] >= toMs);
  if (instants.length < 2 || !trace) {
    return (
      <p class="readout measuring" role="status">
        {instants.length === 1
          ? t("Now choose the second point.", "Elija ahora el segundo punto.")
          : t(
              "Choose two points on the chart, with a click or with Enter.",
              "Elija dos puntos del gráfico, con un clic o con Intro.",
            )}
      </p>
    );
  }
  const { seconds, metres, metresFromSpeed, fromKmh, toKmh, decelerationMs2, doubtful } = measure(trace, fromMs, toMs);
  const distance = metresFromSpeed
    ? t("Distance, from the speed", "Distancia, según la velocidad")
    : t("Distance", "Distancia");
  const gained = (decelerationMs2 ?? 0) < 0;
  const rate = gained ? t("Mean acceleration", "Aceleración media") : t("Mean deceleration", "Deceleración media");
  return (
    <p class="readout measuring" role="status">
      {reading("", range(clock(fromMs, trace.time_zone), clock(toMs, trace.time_zone)))}
      {reading(t("Duration", "Duración"), quantity(seconds, "s", 1))}
      {metres !== null && reading(distance, quantity(metres, "m", 0))}
      {fromKmh !== null && reading(nameOf("speed"), `${number(fromKmh, 1)} → ${quantity(toKmh, "km/h", 1)}`)}
      {decelerationMs2 !== null && reading(rate, quantity(Math.abs(decelerationMs2), "m/s²"))}
      {doubtful &&
        reading(
          "",
          t("Across a gap or a suspect sample", "Incluye un tramo sin registro o una muestra dudosa"),
          "over",
        )}
    </p>
  );
}
