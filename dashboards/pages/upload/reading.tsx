/** What comes of a file as it is being read: its speed, and what became of its rows. */
import * as Plot from "@observablehq/plot";
import type { VNode } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import { baseOptions, COLOUR } from "../../../analytics/charts/theme.ts";
import { MINUTE_MS } from "../../../model/time-zone.ts";
import type { FileReading, Inspection, RunPage } from "../../api.ts";
import { dateTime, number, pkRange, quantity, range } from "../kit/format.ts";
import { language, t, twin } from "../kit/language.ts";
import { type Known, nameOf, zoneOf } from "../kit/names.ts";
import { qualityList } from "../run/limits-of-check.ts";
import { runView } from "../run/run-view.ts";
import { adapted } from "../ui/adapter.tsx";
import { Figure } from "../ui/figure.tsx";
import { Empty, More, Notice, Strip } from "../ui/layout.tsx";

const TRACE_PX = 210;
const ROWS_LISTED = 100;

function SpeedTrace({ trace }: { trace: NonNullable<Inspection["trace"]> }): VNode {
  const options = useCallback(
    (width: number): Plot.PlotOptions => ({
      ...baseOptions(width, TRACE_PX, t("Speed, as it would be read", "Velocidad, tal como se leería")),
      marginTop: 24,
      marginBottom: 34,
      x: {
        label: t("Minutes from the start", "Minutos desde el inicio"),
        labelArrow: false,
        tickFormat: (it: number) => number(it, 1),
      },
      y: {
        label: "km/h",
        labelArrow: false,
        grid: true,
        zero: true,
        nice: true,
        ticks: 5,
        tickFormat: (it: number) => number(it, 1),
      },
      marks: [
        Plot.lineY(trace.speed, {
          x: (_, i) => (trace.time[i] - trace.time[0]) / MINUTE_MS,
          stroke: COLOUR.ink,
          strokeWidth: 1.4,
        }),
      ],
    }),
    [trace, language()],
  );
  return <Figure heightPx={TRACE_PX} options={options} />;
}

export function AsRead({ known, reading: { inspection } }: { known: Known; reading: FileReading }): VNode {
  const { trace, account, runs, unknown_events, quality } = inspection;
  const [run] = runs;
  const zone = inspection.timezone ?? zoneOf(known, run?.line);
  const aside = account?.setAside ?? [];
  return (
    <div class="stack">
      <h3>{t("Speed, as it would be read", "Velocidad, tal como se leería")}</h3>
      {trace ? (
        <SpeedTrace trace={trace} />
      ) : (
        <Empty
          title={t("No speed can be read yet", "Aún no se puede leer la velocidad")}
          help={t(
            "It is drawn here once the time and the speed are known.",
            "Se dibujará aquí en cuanto se conozcan la hora y la velocidad.",
          )}
        />
      )}
      <Strip
        pairs={[
          [nameOf("start"), run && dateTime(run.start, zone)],
          [t("Top speed", "Velocidad máxima"), run && quantity(run.top_speed, "km/h", 0)],
          ["PK", run && run.pk_start !== null && pkRange(run.pk_start, run.pk_end)],
          [nameOf("runs"), runs.length > 1 && number(runs.length)],
          [
            t("Rows used", "Filas usadas"),
            account &&
              t("{used} of {rows}", "{used} de {rows}", { used: number(account.used), rows: number(account.rows) }),
          ],
          [t("Repeated rows", "Filas repetidas"), Boolean(account?.duplicates) && number(account?.duplicates)],
        ]}
      />
      {unknown_events.length > 0 && (
        <Notice tone="warn">
          {t("No rule knows these events:", "Ninguna regla conoce estos eventos:")}{" "}
          <span translate={false}>{unknown_events.join(", ")}</span>
        </Notice>
      )}
      {aside.length > 0 && (
        <More summary={t("Rows set aside", "Filas apartadas")}>
          <ul class="notes">
            {aside.slice(0, ROWS_LISTED).map(({ from, to, reason, reason_es }) => (
              <li key={from}>
                <b>{range(String(from), String(to))}</b> {twin(reason, reason_es)}
              </li>
            ))}
          </ul>
        </More>
      )}
      {quality.length > 0 && (
        <More summary={t("Notes on the data", "Notas sobre los datos")}>{adapted(qualityList(quality, zone))}</More>
      )}
    </div>
  );
}

export function RunPreview({ known, page }: { known: Known; page: RunPage }): VNode {
  const { title, badge, subtitle, body } = useMemo(
    () => runView(page, { known, chart: { heightPx: 280 } }),
    [page, language()],
  );
  return (
    <>
      <div>
        <div class="title">
          <h2>{t("Preview: {title}", "Vista previa: {title}", { title })}</h2>
          {adapted(badge)}
        </div>
        <p class="quiet">{adapted(subtitle)}</p>
      </div>
      {adapted(body)}
    </>
  );
}
