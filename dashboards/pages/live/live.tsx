import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { OpenRun, StreamState } from "../../api.ts";
import { call } from "../kit/client.ts";
import { clock, dateTime, NOTHING, number, pk, quantity } from "../kit/format.ts";
import { say, t, twin } from "../kit/language.ts";
import { type Known, nameOf, runTitle, zoneOf } from "../kit/names.ts";
import { Badge, SeverityBadge, StateBadge, type Tone } from "../ui/badges.tsx";
import { Card, Empty, Notice, Tile, Tiles } from "../ui/layout.tsx";
import { findingTitle, zonesNote } from "../ui/lists.tsx";
import type { Page } from "../ui/page.ts";
import { column, stacked, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { Alerts, Losses } from "./alerts.tsx";

const RUNS_SHOWN = 200;

function StateOf({ stream }: { stream: StreamState }): VNode {
  const states: Record<StreamState["state"], [Tone, string]> = {
    off: ["plain", t("Off", "Apagado")],
    connecting: ["warn", t("Connecting", "Conectando")],
    running: ["good", t("Receiving", "Recibiendo")],
    unreachable: ["bad", t("Brokers unreachable", "Sin conexión con Kafka")],
  };
  const [tone, text] = states[stream.state];
  return (
    <span role="status">
      <Badge tone={tone}>{text}</Badge>
    </span>
  );
}

function OpenRuns({ known, runs }: { known: Known; runs: OpenRun[] }): VNode {
  const title = t("Open runs", "Circulaciones abiertas");
  const provisional = t(
    "Verdicts and findings are provisional until a run ends",
    "Resultados y hallazgos son provisionales hasta que acaba la circulación",
  );
  const shown = runs
    .toSorted((a, b) => Number(b.findings.length > 0) - Number(a.findings.length > 0))
    .slice(0, RUNS_SHOWN);
  const cut =
    runs.length > RUNS_SHOWN &&
    t("{shown} are shown, those with findings first", "Se muestran {shown}, primero las que tienen hallazgos", {
      shown: RUNS_SHOWN,
    });
  const findings = (run: OpenRun) =>
    run.findings.map((one) => (
      <div key={one.id}>
        <SeverityBadge finding={one} /> {joined([findingTitle(known, one), clock(one.start, zoneOf(known, run.line))])}
      </div>
    ));
  return (
    <Card title={title} note={joined([provisional, cut, zonesNote(known, runs)])}>
      {runs.length === 0 ? (
        <Empty
          title={t("No train is sending now", "Ningún tren está enviando datos")}
          help={t(
            "Runs appear here as their rows arrive.",
            "Las circulaciones aparecen aquí a medida que llegan sus filas.",
          )}
        />
      ) : (
        table(
          title,
          shown,
          [
            column(nameOf("run"), (run) => stacked(<b>{runTitle(run)}</b>, run.vehicle), "tight"),
            column(nameOf("line"), ({ line }) => line ?? NOTHING),
            column("PK", (run) => pk(run.pk), "number"),
            column(nameOf("speed"), ({ speed }) => quantity(speed, "km/h", 0), "number"),
            column(
              t("Latest row", "Última fila"),
              ({ end, line }) => dateTime(end, zoneOf(known, line), true),
              "tight",
            ),
            column(t("So far", "Por ahora"), ({ verdict }) => <StateBadge state={verdict} />, "tight"),
            column(nameOf("findings"), findings, "wide"),
          ],
          { rowKey: ({ id }) => id },
        )
      )}
    </Card>
  );
}

function Live({ known, first }: { known: Known; first: StreamState }): VNode {
  const [{ stream, lost }, setState] = useState({ stream: first, lost: false });
  useEffect(() => {
    const events = new EventSource("/api/events");
    events.addEventListener("stream", ({ data }) => setState({ stream: JSON.parse(data), lost: false }));
    events.addEventListener("error", () => setState((last) => ({ ...last, lost: true })));
    return () => events.close();
  }, []);
  if (stream.state === "off" && stream.open_runs.length + stream.losses.length + stream.alerts.length === 0) {
    const help = t(
      "Trains that send their data as they run would appear here. Whoever installed Baliza can connect it to that feed.",
      "Aquí aparecerían los trenes que envían sus datos en marcha. Quien instaló Baliza puede conectarla a ese flujo.",
    );
    return (
      <Card>
        <Empty title={t("No stream is connected", "No hay ningún flujo conectado")} help={help} />
      </Card>
    );
  }
  const latest = stream.last_message && dateTime(stream.last_message, known.time_zone, true);
  return (
    <>
      {lost && (
        <Notice tone="warn">
          {t(
            "The server does not answer, so this may be old. Trying again…",
            "El servidor no responde y estos datos pueden ser antiguos. Reintentando…",
          )}
        </Notice>
      )}
      {stream.problem && <Notice tone="warn">{twin(stream.problem, stream.problem_es)}</Notice>}
      {stream.warnings.map((warning) => (
        <Notice key={warning.en} tone="warn">
          {say(warning)}
        </Notice>
      ))}
      {stream.losses.length > 0 && <Losses known={known} losses={stream.losses} />}
      <Tiles>
        <Tile label={t("Stream", "Flujo")} value={<StateOf stream={stream} />}>
          {stream.topic && <span translate={false}>{stream.topic}</span>}
        </Tile>
        <Tile label={t("Open runs", "Circulaciones abiertas")} value={number(stream.open_runs.length)} />
        <Tile label={t("Rows received", "Filas recibidas")} value={number(stream.rows)}>
          {latest && t("Latest: {latest}", "Última: {latest}", { latest })}
        </Tile>
        <Tile label={t("Messages waiting", "Mensajes en espera")} value={number(stream.lag)} />
        <Tile label={t("Messages refused", "Mensajes rechazados")} value={number(stream.dead_letters)}>
          {stream.last_dead_letter && twin(stream.last_dead_letter, stream.last_dead_letter_es)}
        </Tile>
      </Tiles>
      {stream.alerts.length > 0 && <Alerts known={known} alerts={stream.alerts} />}
      <OpenRuns known={known} runs={stream.open_runs} />
    </>
  );
}

export const livePage: Page = async ({ meta, signal }) => ({
  title: t("Live", "En directo"),
  subtitle: t("This page updates by itself", "Esta página se actualiza sola"),
  body: <Live known={meta} first={await call("GET /api/stream", { signal })} />,
});
