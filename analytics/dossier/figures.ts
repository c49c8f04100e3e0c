/** The charts of a dossier's PDF, each with the key to what it holds. */
import { joinPhrases, phrase } from "../../model/phrase.ts";
import { Atlas } from "../charts/atlas.ts";
import { steadyChannels, usualLanes } from "../charts/lane-choice.ts";
import { laneCharts } from "../charts/lanes.ts";
import { MAP_TITLE, mapChart, mapFrame } from "../charts/map.ts";
import { ownLimitsOf, runChart } from "../charts/run-chart.ts";
import { RunFrame } from "../charts/run-frame.ts";
import { runLayers } from "../charts/run-layers.ts";
import { asfaCurves, asfaSeries, boundsInView } from "../charts/speed-marks.ts";
import { timeDistanceChart } from "../charts/time-distance.ts";
import { CHART_WORDS } from "../charts/words.ts";
import { type Block, CHART_WIDTH } from "../pdf/pdf.ts";
import type { DossierSheet } from "./sheet.ts";

const HEIGHT_PX = { speed: 280, graph: 320, map: 240 };
/** With more, the chart would not fit on a page. */
const MOST_LANES = 10;

const KEY = {
  speed: phrase(
    "The black line is the speed, and the steps are the limit. Triangles are violations and diamonds are advisories, numbered as in the table, and grey once dismissed or justified. The dashed upright is the moment investigated.",
    "La línea negra es la velocidad y los escalones son el límite. Los triángulos son infracciones y los rombos, avisos, con el número que llevan en la tabla, y en gris si se descartaron o justificaron. La vertical discontinua es el instante investigado.",
  ),
  band: phrase(
    "The blue band holds the middle 80% of the earlier runs.",
    "La banda azul abarca el 80 % central de las circulaciones anteriores.",
  ),
  bounds: phrase(
    "The green band is where the true speed lay, where the record is in doubt.",
    "La banda verde es el margen de la velocidad real donde el registro es dudoso.",
  ),
  ownLimits: phrase(
    "An orange bar is the limit that a finding applies.",
    "Una barra naranja es el límite que aplica un hallazgo.",
  ),
  recorded: phrase(
    "The dashed and dotted blue lines are ASFA's control and intervention speeds, as recorded.",
    "Las líneas azules de trazos y de puntos son las velocidades de control e intervención que registró el ASFA.",
  ),
  calculated: phrase(
    "The dashed and dotted blue lines are ASFA's control and intervention speeds, calculated from its balises, mode and type.",
    "Las líneas azules de trazos y de puntos son las velocidades de control e intervención del ASFA, calculadas con sus balizas, modo y tipo.",
  ),
  notes: phrase("The letters are the case's notes.", "Las letras son las notas del caso."),
  graph: phrase(
    "Each line is the head of a train, shaded back to its tail where its length is known. Blocks are named on the left, and stations and signals on the right.",
    "Cada línea es la cabeza de un tren, sombreada hasta la cola si se conoce su longitud. Los cantones se nombran a la izquierda, y las estaciones y señales, a la derecha.",
  ),
  shared: phrase("A red box is a block with two trains in it.", "Un recuadro rojo es un cantón con dos trenes dentro."),
  stops: phrase(
    "A red bar is a signal at stop, by the signalling's log.",
    "Una barra roja es una señal en parada, según el registro de señalización.",
  ),
  clock: phrase("Its times are by the signalling's clock.", "Sus horas son las del reloj de señalización."),
};

const notesOf = ({ found }: DossierSheet, shiftMs: number): number[] =>
  found.case?.notes.map(({ time }) => Date.parse(time) + shiftMs) ?? [];

export function speedFigure(sheet: DossierSheet): Block[] {
  const { found, language, contents } = sheet;
  const { trace, earlier, focus } = found;
  const lanes = usualLanes(trace, found.findings).slice(-MOST_LANES);
  const notes = notesOf(sheet, 0);
  const view = { language, width: CHART_WIDTH, band: earlier.band, marker: Date.parse(focus.time), lanes, notes };
  const frame = new RunFrame(trace, view);
  const key = joinPhrases([
    KEY.speed,
    frame.axis.kind === "pk" && earlier.band.length > 0 && KEY.band,
    boundsInView(frame).length > 0 && KEY.bounds,
    ownLimitsOf(frame, found.findings).length > 0 && KEY.ownLimits,
    asfaSeries(frame).flat().length > 0 && (asfaCurves(frame).calculated ? KEY.calculated : KEY.recorded),
    notes.length > 0 && KEY.notes,
  ]);
  const steady = steadyChannels(trace, lanes);
  const chart = runChart(trace, contents.findings, { ...view, height: HEIGHT_PX.speed });
  return [
    sheet.heading(CHART_WORDS.speedChart),
    sheet.lead(key),
    { kind: "charts", charts: [chart, ...laneCharts(trace, view, found.findings)] },
    ...(steady ? [sheet.paragraph(steady)] : []),
  ];
}

export function trafficFigure(sheet: DossierSheet): Block[] {
  const { found, language, offsetMs } = sheet;
  const { traffic, focus, offsets } = found;
  if (!traffic) return [];
  const marker = Date.parse(focus.time) + offsetMs;
  const view = { language, width: CHART_WIDTH, height: HEIGHT_PX.graph, marker, notes: notesOf(sheet, offsetMs) };
  const key = joinPhrases([
    KEY.graph,
    traffic.shared.length > 0 && KEY.shared,
    traffic.signals.some(({ at_stop }) => at_stop.length > 0) && KEY.stops,
    Object.keys(offsets).length > 0 && KEY.clock,
  ]);
  return [
    sheet.heading(CHART_WORDS.graph),
    sheet.lead(key),
    { kind: "charts", charts: [timeDistanceChart(traffic, view)] },
  ];
}

export function mapFigure(sheet: DossierSheet): Block[] {
  const { trace } = sheet.found;
  if (trace.map.length === 0) return [];
  const [atlas, layers] = [new Atlas(trace.map), runLayers(trace, sheet.contents.findings)];
  const chart = mapChart(atlas, layers, mapFrame(atlas, layers, CHART_WIDTH, HEIGHT_PX.map), sheet.language);
  const key = phrase(
    "The way in the time shown is blue, and LTVs are amber. North is up.",
    "El recorrido del periodo mostrado va en azul, y las LTV, en ámbar. El norte está arriba.",
  );
  return [sheet.heading(MAP_TITLE), sheet.lead(key), { kind: "charts", charts: [chart] }];
}
