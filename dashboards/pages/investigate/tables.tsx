/** The tables of an investigation. */
import type { VNode } from "preact";
import { isSetAside } from "../../../analytics/charts/finding-marks.ts";
import { placeLabel } from "../../../analytics/charts/words.ts";
import type { Investigation, Moment, TimelineEntry } from "../../../analytics/investigation/shapes.ts";
import type { RunSummary } from "../../api.ts";
import { address, pathTo } from "../kit/address.ts";
import { clock, dateTime, NOTHING, number, quantity } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { nameOf, runTitle } from "../kit/names.ts";
import type { ChartLink } from "../run/link.ts";
import { Paged } from "../run/paged.tsx";
import { Badge, StateBadge } from "../ui/badges.tsx";
import { Button, Card, Empty } from "../ui/layout.tsx";
import { type Column, column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";

type Props = { found: Investigation };

export const placeOf = ({ trace }: Investigation, { line, pk }: Pick<Moment, "line" | "pk">): string =>
  pk === null ? NOTHING : placeLabel(trace, { line, pk });

export const offsetMsOf = ({ offsets, run }: Investigation): number => Math.round((offsets[run.id] ?? 0) * 1000);

/** When and where, with both clocks where the recorder has an offset. */
export function momentColumns<Row extends Moment>(found: Investigation): (Column<Row> | false)[] {
  const [zone, offsetMs] = [found.time_zone, offsetMsOf(found)];
  return [
    column(offsetMs ? t("Recorder", "Registrador") : nameOf("time"), ({ time }) => clock(time, zone), "tight"),
    offsetMs !== 0 &&
      column(t("Signalling", "Señalización"), ({ time }) => clock(Date.parse(time) + offsetMs, zone), "tight"),
    column("PK", (row) => placeOf(found, row), "number"),
  ];
}

export function ShowButton({ link, time }: { link: ChartLink; time: string }): VNode {
  return (
    <Button class="small" onClick={() => link.wanted.set({ ms: Date.parse(time), reveal: true })}>
      {t("Show", "Ver")}
    </Button>
  );
}

export function TimelineCard({ found, link }: Props & { link: ChartLink }): VNode {
  const { timeline, findings } = found;
  const title = t("What it did, and what it was allowed", "Qué hizo y qué tenía permitido");
  function text({ text, finding: id }: TimelineEntry) {
    const finding = id && findings.find((it) => it.id === id);
    if (!finding) return say(text);
    const { kind, status } = finding;
    return (
      <>
        {isSetAside(finding) ? (
          <StateBadge state={status} />
        ) : (
          <Badge tone={kind === "violation" ? "bad" : "warn"}>{nameOf(kind)}</Badge>
        )}{" "}
        <a href={pathTo("findings", finding.id)}>{say(text)}</a>
      </>
    );
  }
  const speed = ({ speed, limit }: TimelineEntry) =>
    speed !== null && limit !== null && speed > limit ? <b class="over">▲ {number(speed, 1)}</b> : number(speed, 1);
  const columns = [
    ...momentColumns<TimelineEntry>(found),
    column("km/h", speed, "number"),
    column<TimelineEntry>(nameOf("limit"), ({ limit }) => number(limit, 1), "number"),
    column(nameOf("what_happened"), text, "wide"),
    column<TimelineEntry>(t("Chart", "Gráfico"), ({ time }) => <ShowButton link={link} time={time} />, "controls"),
  ];
  return (
    <Card title={title}>
      <Paged rows={timeline} startAt={timeline.findIndex(({ kind }) => kind === "focus")}>
        {(rows) => table(title, rows, columns, { rowClass: ({ kind }) => (kind === "focus" ? "chosen" : "") })}
      </Paged>
    </Card>
  );
}

export function ApproachesCard({ found }: Props): VNode | null {
  const title = t("Approaches to lower limits", "Aproximaciones a límites inferiores");
  if (found.approaches.length === 0) return null;
  return (
    <Card title={title}>
      <Paged rows={found.approaches}>
        {(rows) =>
          table(title, rows, [
            column("PK", (approach) => placeOf(found, approach), "tight"),
            column("km/h", ({ from_kmh, to_kmh }) => `${number(from_kmh)} → ${number(to_kmh)}`, "tight"),
            column(
              t("Braked before it", "Frenó antes"),
              ({ braking }) => quantity(braking?.metres_before ?? null, "m", 0),
              "number",
            ),
            column(t("Needed", "Necesario"), ({ needed_m }) => quantity(needed_m, "m", 0), "number"),
            column(t("Entered at", "Entró a"), ({ entry }) => quantity(entry.speed, "km/h", 1), "number"),
            column(
              t("Braking", "Frenado"),
              ({ late }) => (late ? <Badge tone="bad">{t("Late", "Tardío")}</Badge> : NOTHING),
              "tight",
            ),
            column(t("In words", "Descripción"), ({ text }) => say(text), "wide"),
          ])
        }
      </Paged>
    </Card>
  );
}

const otherRun = (run: RunSummary, { time }: Moment, offset?: string): VNode =>
  stacked(
    <a href={address("/investigate", { run: run.id, time, offset })}>{runTitle(run)}</a>,
    joined([run.vehicle, run.driver]),
  );

export function NearbyCard({ found }: Props): VNode {
  const { nearby, unplaced, time_zone, incident } = found;
  const title = t("Other trains nearby", "Otros trenes próximos");
  const note = t(
    "Only trains whose recordings are stored can be seen. Distances are from head to head.",
    "Solo se ven los trenes cuyos registros están guardados. Las distancias son de cabeza a cabeza.",
  );
  return (
    <Card title={title} note={note}>
      {nearby.length === 0 ? (
        <Empty
          title={
            unplaced > 0
              ? t(
                  "Other trains were on the line, at a distance that is not known",
                  "Había otros trenes en la línea, a distancia desconocida",
                )
              : t("No other recorded train came near", "No se acercó ningún otro tren registrado")
          }
        />
      ) : (
        table(title, nearby, [
          column(nameOf("run"), ({ run, closest }) => otherRun(run, closest, incident.offset), "tight"),
          column(t("Nearest", "Distancia mínima"), ({ closest }) => quantity(closest.distance_km, "km"), "number"),
          column(
            t("When and where", "Cuándo y dónde"),
            ({ closest }) => stacked(clock(closest.time, time_zone), placeOf(found, closest)),
            "tight",
          ),
          column("km/h", ({ closest }) => number(closest.speed), "number"),
          nearby.some(({ closest }) => closest.track) &&
            column(nameOf("track"), ({ closest }) => closest.track ?? NOTHING),
          column(nameOf("direction"), (one) => (one.same_direction ? t("Same", "Igual") : t("Opposite", "Contrario"))),
          nearby.some(({ shared_block }) => shared_block) &&
            column(t("Block shared", "Cantón compartido"), ({ shared_block: block }) =>
              block ? stacked(block.id, quantity(block.seconds, "s", 0)) : NOTHING,
            ),
        ])
      )}
    </Card>
  );
}

export function EarlierCard({ found }: Props): VNode | null {
  const { earlier, time_zone, run } = found;
  if (earlier.passages.length === 0) return null;
  const title = t("How earlier runs took it", "Cómo pasaron las circulaciones anteriores");
  const note = t(
    "At PK {place}, which this train passed at {speed}.",
    "En el PK {place}, que este tren pasó a {speed}.",
    {
      place: placeOf(found, earlier),
      speed: quantity(earlier.speed, "km/h", 1),
    },
  );
  const overlay = (other: RunSummary) => (
    <a href={address(pathTo("runs", run.id), { over: other.id })}>{t("Overlay", "Superponer")}</a>
  );
  return (
    <Card title={title} note={note}>
      {table(title, earlier.passages, [
        column(nameOf("run"), (passage) => otherRun(passage.run, passage), "tight"),
        column(nameOf("time"), ({ time }) => dateTime(time, time_zone), "tight"),
        column("km/h", ({ speed }) => number(speed, 1), "number"),
        column(nameOf("verdict"), (passage) => <StateBadge state={passage.run.reviewed_verdict} />, "tight"),
        column(t("Chart", "Gráfico"), (passage) => overlay(passage.run), "controls"),
      ])}
    </Card>
  );
}
