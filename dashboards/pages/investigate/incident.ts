import type { Investigation, Moment, TimelineEntry } from "../../../analytics/investigation/shapes.ts";
import type { RunSummary } from "../../api.ts";
import { address, go, pathTo, picked } from "../kit/address.ts";
import { badge, stateBadge } from "../kit/badges.ts";
import { call } from "../kit/client.ts";
import { type Child, h, joined } from "../kit/dom.ts";
import { anyOf, lineChoices, nothingStored } from "../kit/filters.ts";
import { form, input, numberInput, pkIn, pkInput, select, submit, suggesting } from "../kit/form.ts";
import { clock, dateTime, NOTHING, number, period, pk, quantity, wallTime, zoneNote } from "../kit/format.ts";
import { say, t } from "../kit/language.ts";
import { button, card, empty, link, orFailure, strip } from "../kit/layout.ts";
import { lineTitle, nameOf, runTitle } from "../kit/names.ts";
import { column, stacked, table } from "../kit/table.ts";
import type { Page, Visit } from "../kit/view.ts";
import { dossierButtons } from "../run/dossier.ts";
import { Explorer } from "../run/explorer.ts";
import { notAssessedCard, qualityList } from "../run/limits-of-check.ts";
import { storedRun } from "../run/stored.ts";
import { investigateTabs, investigateTitle } from "./frame.ts";

const INCIDENT = ["run", "time", "train", "vehicle", "line", "pk", "minutes", "km"];

/** A link gives a run and an exact instant. The form shows them as a person would have typed them. */
function incidentForm(visit: Visit, found?: Investigation): Child {
  const { query, meta } = visit;
  const linked = query.run && found;
  const time =
    found && (linked || /Z$|[+-]\d\d:\d\d$/.test(query.time))
      ? wallTime(found.focus.time, found.time_zone)
      : query.time;
  const given = linked ? { ...query, ...found.run } : query;
  const search = (values: Record<string, string>) => {
    const nameless = !values.train && !values.vehicle && !values.pk;
    go(address("/investigate", { ...values, pk: values.pk && pkIn(values.pk), run: nameless && query.run }));
  };
  return form(
    "filters",
    search,
    input(t("Time, in the line's zone", "Hora, en la zona de la línea"), "time", time, {
      type: "datetime-local",
      step: 1,
      required: true,
    }),
    input(nameOf("train"), "train", given.train, { size: 6 }),
    suggesting(nameOf("vehicle"), "vehicle", given.vehicle, meta.vehicles),
    select(nameOf("line"), "line", given.line ?? "", anyOf(lineChoices(visit))),
    pkInput("PK", "pk", query.pk),
    numberInput(t("Minutes around", "Minutos alrededor"), "minutes", query.minutes, { placeholder: 5 }),
    numberInput(t("Trains within (km)", "Trenes a (km)"), "km", query.km, { placeholder: 10 }),
    submit(investigateTitle()),
  );
}

function timelineCard({ timeline, time_zone }: Investigation, explorer: Explorer): Child {
  const title = t("What it did, and what it was allowed", "Qué hizo y qué tenía permitido");
  const text = ({ kind, text, finding }: TimelineEntry) => [
    (kind === "violation" || kind === "advisory") && [badge(kind === "violation" ? "bad" : "warn", nameOf(kind)), " "],
    finding ? link(pathTo("findings", finding), say(text)) : say(text),
  ];
  const speed = ({ speed, limit }: TimelineEntry) =>
    speed !== null && limit !== null && speed > limit ? h("b", "over", "▲ ", number(speed, 1)) : number(speed, 1);
  return card(
    title,
    table(
      title,
      timeline,
      [
        column(nameOf("time"), ({ time }) => clock(time, time_zone), "tight"),
        column("PK", (entry) => pk(entry.pk), "number"),
        column("km/h", speed, "number"),
        column(nameOf("limit"), ({ limit }) => number(limit, 1), "number"),
        column(t("What happened", "Qué ocurrió"), text, "wide"),
        column(
          t("Chart", "Gráfico"),
          ({ time }) => button(t("Show", "Ver"), () => explorer.showTime(Date.parse(time)), "small"),
          "controls",
        ),
      ],
      ({ kind }) => (kind === "focus" ? "chosen" : ""),
    ),
  );
}

function approachesCard({ approaches }: Investigation): Child {
  const title = t("Approaches to lower limits", "Aproximaciones a límites inferiores");
  return (
    approaches.length > 0 &&
    card(
      title,
      table(title, approaches, [
        column("PK", (approach) => pk(approach.pk), "tight"),
        column("km/h", ({ from_kmh, to_kmh }) => `${number(from_kmh)} → ${number(to_kmh)}`, "tight"),
        column(
          t("Braked before it", "Frenó antes"),
          ({ braking }) => quantity(braking?.metres_before ?? null, "m", 0),
          "number",
        ),
        column(t("Needed", "Necesario"), ({ needed_m }) => quantity(needed_m, "m", 0), "number"),
        column(t("Entered at", "Entró a"), ({ entry }) => quantity(entry.speed, "km/h", 1), "number"),
        column(t("Braking", "Frenado"), ({ late }) => (late ? badge("bad", t("Late", "Tardío")) : NOTHING), "tight"),
        column(t("In words", "Descripción"), ({ text }) => say(text), "wide"),
      ]),
    )
  );
}

const otherRun = (run: RunSummary, { time }: Moment): Child =>
  stacked(link(address("/investigate", { run: run.id, time }), runTitle(run)), joined([run.vehicle, run.driver]));

function nearbyCard({ nearby, time_zone }: Investigation): Child {
  const title = t("Other trains nearby", "Otros trenes próximos");
  return card(
    {
      title,
      note: t(
        "Only trains whose recordings are stored can be seen.",
        "Solo se ven los trenes cuyos registros están guardados.",
      ),
    },
    nearby.length === 0
      ? empty(t("No other recorded train came near", "No se acercó ningún otro tren registrado"))
      : table(title, nearby, [
          column(nameOf("run"), ({ run, closest }) => otherRun(run, closest), "tight"),
          column(t("Nearest", "Distancia mínima"), ({ closest }) => quantity(closest.distance_km, "km"), "number"),
          column(
            t("When and where", "Cuándo y dónde"),
            ({ closest }) => stacked(clock(closest.time, time_zone), pk(closest.pk)),
            "tight",
          ),
          column("km/h", ({ closest }) => number(closest.speed), "number"),
          column(nameOf("track"), ({ closest }) => closest.track ?? NOTHING),
          column(t("Direction", "Sentido"), (one) =>
            one.same_direction ? t("Same", "Igual") : t("Opposite", "Contrario"),
          ),
        ]),
  );
}

function earlierCard({ earlier, time_zone, run }: Investigation): Child {
  const title = t("How earlier runs took it", "Cómo pasaron las circulaciones anteriores");
  const [place, speed] = [pk(earlier.pk), quantity(earlier.speed, "km/h", 1)];
  const overlay = (other: RunSummary) =>
    link(address(pathTo("runs", run.id), { over: other.id }), t("Overlay", "Superponer"));
  return card(
    {
      title,
      note:
        earlier.pk !== null &&
        t(`At PK ${place}, which this train passed at ${speed}.`, `En el PK ${place}, que este tren pasó a ${speed}.`),
    },
    earlier.passages.length === 0
      ? empty(t("No earlier run is stored for this stretch", "No hay circulaciones anteriores en este tramo"))
      : table(title, earlier.passages, [
          column(nameOf("run"), (passage) => otherRun(passage.run, passage), "tight"),
          column(nameOf("time"), ({ time }) => dateTime(time, time_zone), "tight"),
          column("km/h", ({ speed }) => number(speed, 1), "number"),
          column(nameOf("verdict"), (passage) => stateBadge(passage.run.verdict), "tight"),
          column(t("Chart", "Gráfico"), (passage) => overlay(passage.run), "controls"),
        ]),
  );
}

function account(visit: Visit, found: Investigation): Child {
  const { run, focus, time_zone: zone, quality } = found;
  const fixed = { marker: Date.parse(focus.time), band: found.earlier.band };
  const explorer = new Explorer({ ...storedRun(found, visit), compare: undefined, fixed, heightPx: 330 });
  const note = joined([
    link(pathTo("runs", run.id), t("The whole run", "Toda la circulación")),
    lineTitle(visit.meta, run.line),
    period(found.from, found.to, zone),
    zoneNote(zone),
  ]);
  return [
    card(
      { title: runTitle(run), note, actions: dossierButtons(visit, run.id, picked(visit.query, INCIDENT)) },
      strip([
        [nameOf("time"), clock(focus.time, zone)],
        ["PK", pk(focus.pk)],
        [nameOf("speed"), quantity(focus.speed, "km/h", 1)],
        [nameOf("limit"), quantity(focus.limit, "km/h", 1)],
        [nameOf("vehicle"), run.vehicle],
        [nameOf("driver"), run.driver],
      ]),
      h(
        "ul",
        "summary",
        found.summary.map((sentence) => h("li", {}, say(sentence))),
      ),
    ),
    explorer.element,
    approachesCard(found),
    timelineCard(found, explorer),
    h(
      "div",
      "columns",
      h(
        "div",
        "stack",
        nearbyCard(found),
        notAssessedCard(visit.meta, found.not_assessed, zone),
        quality.length > 0 && card(t("Notes on the data", "Notas sobre los datos"), qualityList(quality, zone)),
      ),
      earlierCard(found),
    ),
  ];
}

export const incidentPage: Page = async (visit) => {
  const { meta, query, signal } = visit;
  const title = investigateTitle();
  if (meta.runs === 0) return { title, body: [investigateTabs(), nothingStored(visit)] };
  const incident = picked(query, INCIDENT);
  const help = t(
    "Give a time, and a train, a vehicle or a line with its PK. You can also start from any finding.",
    "Indique una hora y un tren, un vehículo o una línea con su PK. También puede partir de cualquier hallazgo.",
  );
  const found =
    Object.keys(incident).length > 0
      ? await orFailure(call("GET /api/investigation", { query: incident, signal }))
      : h("div", "card", empty(t("What happened, and when?", "¿Qué ocurrió y cuándo?"), help));
  const body =
    found instanceof Node ? [incidentForm(visit), found] : [incidentForm(visit, found), account(visit, found)];
  return { title, body: [investigateTabs(), body] };
};
