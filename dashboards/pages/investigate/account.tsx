/** An investigation in full, whether it was just asked for or is a saved case. */
import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Incident, Investigation } from "../../../analytics/investigation/shapes.ts";
import { pathTo } from "../kit/address.ts";
import { clock, period, quantity, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { lineTitle, nameOf, runTitle } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";
import { RunChart } from "../run/chart.tsx";
import { DossierButtons } from "../run/dossier.tsx";
import { useChartLink } from "../run/link.ts";
import { NotAssessedCard, QualityList } from "../run/notes.tsx";
import { signallingClock } from "../run/readout.tsx";
import { RunMap } from "../run/run-map.tsx";
import { storedRun } from "../run/stored.tsx";
import { Card, Strip } from "../ui/layout.tsx";
import { joined } from "../ui/text.ts";
import { CaseCards } from "./case-cards.tsx";
import { GRAPH_PX, TimeDistanceGraph, trainsAt } from "./graph.tsx";
import { ApproachesCard, EarlierCard, NearbyCard, offsetMsOf, placeOf, TimelineCard } from "./tables.tsx";

interface AccountProps {
  visit: Visit;
  found: Investigation;
  /** What its dossier is made from. */
  incident: Incident;
  clocks?: ComponentChildren;
  saving?: ComponentChildren;
}

const CHART_PX = 320;

export function Account({ visit, found, incident, clocks, saving }: AccountProps): VNode {
  const { run, focus, time_zone: zone, quality, traffic, trace, findings } = found;
  const link = useChartLink();
  const offsetMs = offsetMsOf(found);
  const fixed = useMemo(
    () => ({
      marker: Date.parse(focus.time),
      band: found.earlier.band,
      notes: found.case?.notes.map(({ time }) => Date.parse(time)),
    }),
    [found],
  );
  const note = joined([
    <a key="run" href={pathTo("runs", run.id)}>
      {t("The whole run", "Toda la circulación")}
    </a>,
    lineTitle(visit.meta, focus.line ?? run.line),
    period(found.from, found.to, zone),
    zoneNote(zone),
  ]);
  return (
    <>
      <Card
        title={runTitle(run)}
        note={note}
        actions={<DossierButtons visit={visit} name={found.case?.id ?? run.id} incident={incident} />}
      >
        <Strip
          pairs={[
            [offsetMs ? t("Recorder's clock", "Reloj del registrador") : nameOf("time"), clock(focus.time, zone)],
            [signallingClock(), offsetMs !== 0 && clock(fixed.marker + offsetMs, zone)],
            ["PK", placeOf(found, focus)],
            [nameOf("speed"), quantity(focus.speed, "km/h", 1)],
            [nameOf("limit"), quantity(focus.limit, "km/h", 1)],
            [nameOf("vehicle"), run.vehicle],
            [nameOf("driver"), run.driver],
          ]}
        />
        <ul class="summary">
          {found.summary.map((sentence, i) => (
            <li key={i}>{say(sentence)}</li>
          ))}
        </ul>
        {saving}
        {!traffic && clocks}
      </Card>
      <RunChart {...storedRun(found, visit)} compare={undefined} {...{ fixed, link, offsetMs }} heightPx={CHART_PX} />
      {traffic && (
        <div class="beside-map">
          <TimeDistanceGraph {...{ traffic, link, offsetMs, fixed }}>{clocks}</TimeDistanceGraph>
          <RunMap
            {...{ trace, findings, link }}
            marker={fixed.marker}
            heightPx={GRAPH_PX + 30}
            others={(ms) => trainsAt(traffic, ms + offsetMs).slice(1)}
          />
        </div>
      )}
      {found.case && <CaseCards visit={visit} found={found} saved={found.case} link={link} />}
      <ApproachesCard found={found} />
      <TimelineCard key={focus.time} found={found} link={link} />
      <div class="columns">
        <div class="stack">
          <NearbyCard found={found} />
          <EarlierCard found={found} />
        </div>
        <div class="stack">
          <NotAssessedCard known={visit.meta} items={found.not_assessed} zone={zone} />
          {quality.length > 0 && (
            <Card title={t("Notes on the data", "Notas sobre los datos")}>
              <QualityList notes={quality} zone={zone} />
            </Card>
          )}
        </div>
      </div>
    </>
  );
}
