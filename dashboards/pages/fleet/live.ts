import type { OpenRun, StreamState } from "../../api.ts";
import { badge, severityBadge, stateBadge, type Tone } from "../kit/badges.ts";
import { call } from "../kit/client.ts";
import { type Child, fill, h, joined } from "../kit/dom.ts";
import { clock, dateTime, NOTHING, number, pk, quantity } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { card, empty, english, notice, tile, tiles } from "../kit/layout.ts";
import { findingTitle, zonesNote } from "../kit/lists.ts";
import { type Known, nameOf, runTitle, zoneOf } from "../kit/names.ts";
import { column, stacked, table } from "../kit/table.ts";
import type { Page } from "../kit/view.ts";

function stateOf({ state }: StreamState): HTMLElement {
  const states: Record<StreamState["state"], [Tone, string]> = {
    off: ["plain", t("Off", "Apagado")],
    connecting: ["warn", t("Connecting", "Conectando")],
    running: ["good", t("Receiving", "Recibiendo")],
    unreachable: ["bad", t("Brokers unreachable", "Sin conexión con Kafka")],
  };
  return badge(...states[state]);
}

function openRuns(known: Known, runs: OpenRun[]): Child {
  const title = t("Open runs", "Circulaciones abiertas");
  const provisional = t(
    "Verdicts and findings are provisional until a run ends",
    "Resultados y hallazgos son provisionales hasta que acaba la circulación",
  );
  const findings = (run: OpenRun) =>
    run.findings.map((one) =>
      h(
        "div",
        {},
        severityBadge(one),
        " ",
        joined([findingTitle(known, one), clock(one.start, zoneOf(known, run.line))]),
      ),
    );
  return card(
    { title, note: joined([provisional, zonesNote(known, runs)]) },
    runs.length === 0
      ? empty(
          t("No train is sending now", "Ningún tren está enviando datos"),
          t("Runs appear here as their rows arrive.", "Las circulaciones aparecen aquí a medida que llegan sus filas."),
        )
      : table(title, runs, [
          column(nameOf("run"), (run) => stacked(h("b", {}, runTitle(run)), run.vehicle), "tight"),
          column(nameOf("line"), ({ line }) => line ?? NOTHING),
          column("PK", (run) => pk(run.pk), "number"),
          column(nameOf("speed"), ({ speed }) => quantity(speed, "km/h", 0), "number"),
          column(t("Latest row", "Última fila"), ({ end, line }) => dateTime(end, zoneOf(known, line), true), "tight"),
          column(t("So far", "Por ahora"), ({ verdict }) => stateBadge(verdict), "tight"),
          column(nameOf("findings"), findings, "wide"),
        ]),
  );
}

function streamView(known: Known, stream: StreamState): Child {
  if (stream.state === "off" && stream.open_runs.length === 0) {
    const help = [
      t(
        "To follow trains as they run, start the server with ",
        "Para seguir los trenes en marcha, arranque el servidor con ",
      ),
      h("code", {}, "baliza serve --brokers"),
      ".",
    ];
    return h("div", "card", empty(t("No stream is connected", "No hay ningún flujo conectado"), help));
  }
  return [
    stream.problem && notice("warn", english(stream.problem)),
    tiles(
      tile(t("Open runs", "Circulaciones abiertas"), number(stream.open_runs.length), stream.topic),
      tile(
        t("Rows received", "Filas recibidas"),
        number(stream.rows),
        stream.last_message && `${t("Latest", "Última")}: ${dateTime(stream.last_message, known.time_zone, true)}`,
      ),
      tile(t("Messages waiting", "Mensajes en espera"), number(stream.lag)),
      tile(
        t("Messages refused", "Mensajes rechazados"),
        number(stream.dead_letters),
        stream.last_dead_letter && english(stream.last_dead_letter),
      ),
    ),
    openRuns(known, stream.open_runs),
  ];
}

export const livePage: Page = async ({ meta, signal }) => {
  const [state, body] = [h("span", { role: "status" }), h("div", "stack")];
  const lost = notice(
    "warn",
    t(
      "The server does not answer, so this may be old. Trying again…",
      "El servidor no responde y estos datos pueden ser antiguos. Reintentando…",
    ),
  );
  const show = (stream: StreamState) => {
    const next = stateOf(stream);
    if (next.textContent !== state.textContent) fill(state, next);
    fill(body, streamView(meta, stream));
  };
  show(await call("GET /api/stream", { signal }));
  signal.throwIfAborted();
  const events = new EventSource("/api/events");
  events.addEventListener("stream", ({ data }) => show(JSON.parse(data)));
  events.addEventListener("error", () => body.prepend(lost));
  signal.addEventListener("abort", () => events.close());
  return {
    title: t("Live", "En directo"),
    badge: state,
    subtitle: t("This page updates by itself", "Esta página se actualiza sola"),
    body,
  };
};
