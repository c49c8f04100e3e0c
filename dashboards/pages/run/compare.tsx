/** The controls that lay the fleet's band, or another run, over the chart. */
import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { RunView } from "../../../analytics/charts/run-frame.ts";
import type { BandPoint } from "../../../analytics/charts/trace.ts";
import { remember } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { dateTime } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf, runTitle } from "../kit/names.ts";
import { Checkbox, type Choice, Select } from "../ui/fields.tsx";
import { useAnswer } from "../ui/hooks.ts";
import { Failure, Notice } from "../ui/layout.tsx";

export type Comparison = Pick<RunView, "band" | "overlay">;

interface CompareProps {
  runId: string;
  zone: string;
  query: Record<string, string>;
  show: (comparison: Comparison) => void;
}

export function Compare({ runId, zone, query, show }: CompareProps): VNode {
  const [chosen, setChosen] = useState({ band: Boolean(query.band), over: query.over ?? "" });
  // The band reads many runs, so it is asked for only when wanted.
  const [approached, setApproached] = useState(chosen.band || Boolean(chosen.over));
  const fleet = useAnswer(
    async (signal) => (approached ? call("GET /api/runs/:id/band", { path: [runId], signal }) : undefined),
    [runId, approached],
  );
  const other = useAnswer(
    async (signal) => (chosen.over ? call("GET /api/runs/:id/trace", { path: [chosen.over], signal }) : undefined),
    [chosen.over],
  );
  const band = chosen.band ? fleet.value?.band : undefined;
  useLayoutEffect(() => show({ band, overlay: other.value }), [band, other.value]);

  function choose(change: Partial<typeof chosen>): void {
    const next = { ...chosen, ...change };
    setChosen(next);
    setApproached(true);
    remember({ band: next.band && 1, over: next.over });
  }
  const runs = (fleet.value?.runs ?? []).map(
    (run): Choice => [run.id, [runTitle(run), dateTime(run.start, zone), nameOf(run.reviewed_verdict)].join(" · ")],
  );
  if (chosen.over && !runs.some(([id]) => id === chosen.over))
    runs.unshift([chosen.over, t("Another run", "Otra circulación")]);
  const error = fleet.error ?? other.error;
  return (
    <>
      <div class="actions">
        <Checkbox
          label={t("Fleet band", "Banda de la flota")}
          checked={chosen.band}
          onValue={(band) => choose({ band })}
        />
        <Select
          bare
          label={t("Overlay another run", "Superponer otra circulación")}
          value={chosen.over}
          choices={[["", t("Overlay a run…", "Superponer otra…")], ...runs]}
          onValue={(over) => choose({ over })}
          onFocus={() => setApproached(true)}
          onPointerEnter={() => setApproached(true)}
        />
      </div>
      {error !== undefined && <Failure error={error} />}
    </>
  );
}

export function BandNote({ band }: { band: BandPoint[] }): VNode {
  const few = t(
    "Too few other runs took this stretch to draw a band.",
    "Hay pocas circulaciones en este tramo para trazar una banda.",
  );
  const whose = t(
    "The band is of the runs nearest in time, with this train number if there are five, each under the limits of its own day.",
    "La banda es de las circulaciones más próximas en el tiempo, con este número de tren si hay cinco, cada una con los límites de su día.",
  );
  return band.length === 0 ? <Notice tone="plain">{few}</Notice> : <p class="quiet">{whose}</p>;
}
