/** What comes of a file as it is being read: its speed, and what became of its rows. */
import * as Plot from "@observablehq/plot";
import type { VNode } from "preact";
import { useCallback, useMemo, useState } from "preact/hooks";
import { baseOptions, COLOUR } from "../../../analytics/charts/theme.ts";
import { MINUTE_MS } from "../../../model/time-zone.ts";
import type { FileReading, Inspection } from "../../api.ts";
import { dateTime, number, pkRange, quantity, range } from "../kit/format.ts";
import { language, t, twin } from "../kit/language.ts";
import { type Known, nameOf, runTitle, zoneOf } from "../kit/names.ts";
import { QualityList } from "../run/notes.tsx";
import { runView } from "../run/run-view.tsx";
import { type Choice, Select } from "../ui/fields.tsx";
import { Figure } from "../ui/figure.tsx";
import { Empty, More, Notice, Strip } from "../ui/layout.tsx";
import { joined } from "../ui/text.ts";

const TRACE_PX = 210;
const SILENT_STEPS = 10;
const ROWS_LISTED = 100;

type Trace = NonNullable<Inspection["trace"]>;

/** Minutes and km/h. A silence of the recorder breaks the line, which must not show speeds that nobody recorded. */
function pointsOf({ time, speed }: Trace): [number, number | null][] {
  const steps = time.slice(1).map((ms, i) => ms - time[i]);
  const silenceMs = Math.max(MINUTE_MS, SILENT_STEPS * steps.toSorted((a, b) => a - b)[steps.length >> 1]);
  return time.flatMap((ms, i): [number, number | null][] => {
    const minutes = (ms - time[0]) / MINUTE_MS;
    return steps[i] > silenceMs
      ? [
          [minutes, speed[i]],
          [minutes, null],
        ]
      : [[minutes, speed[i]]];
  });
}

function SpeedTrace({ trace }: { trace: Trace }): VNode {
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
        Plot.line(pointsOf(trace), {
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
      {runs.length > 1 && (
        <p class="quiet">
          {t("This is the first of its {count} runs.", "Es la primera de sus {count} circulaciones.", {
            count: runs.length,
          })}
        </p>
      )}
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
        <More summary={t("Notes on the data", "Notas sobre los datos")}>
          <QualityList notes={quality} zone={zone} />
        </More>
      )}
    </div>
  );
}

export function RunPreviews({ known, reading: { runs, summaries } }: { known: Known; reading: FileReading }): VNode {
  const [chosen, setChosen] = useState(0);
  const page = runs[chosen] ?? runs[0];
  const { title, badge, subtitle, body } = useMemo(
    () => runView(page, { known, chart: { heightPx: 280 } }),
    [page, language()],
  );
  const choices = runs.map(
    ({ run }, i): Choice => [
      String(i),
      joined([runTitle(run), dateTime(run.start, zoneOf(known, run.line)), nameOf(run.verdict)]).join(""),
    ],
  );
  return (
    <>
      <div class="heading">
        <div>
          <div class="title">
            <h2>{t("Preview: {title}", "Vista previa: {title}", { title })}</h2>
            {badge}
          </div>
          <p class="quiet">{subtitle}</p>
        </div>
        {runs.length > 1 && (
          <Select
            class="long"
            label={t("Runs previewed: {shown} of {all}", "Circulaciones con vista previa: {shown} de {all}", {
              shown: runs.length,
              all: summaries.length,
            })}
            value={chosen}
            choices={choices}
            onValue={(index) => setChosen(Number(index))}
          />
        )}
      </div>
      <div class="stack" key={page.run.id}>
        {body}
      </div>
    </>
  );
}
