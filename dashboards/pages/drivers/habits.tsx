import type { VNode } from "preact";
import type { DriverPage, HabitComparison, HabitPlace } from "../../api.ts";
import { daysText } from "../fleet/change.tsx";
import { StandsOut } from "../fleet/rates.tsx";
import { pathTo } from "../kit/address.ts";
import { number, quantity } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { Card, Empty, Notice } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";

const measureName = (measure: HabitComparison["measure"]): string =>
  ({
    stop_approach: t("Speed at the previa of a signal at stop", "Velocidad en la previa de una señal en parada"),
    drop_approach: t("Speed 500 m before a drop in the limit", "Velocidad 500 m antes de una reducción del límite"),
    acknowledgement: t("Time to acknowledge a balise", "Tiempo en reconocer una baliza"),
  })[measure];

function Place({ place, unit }: { place: HabitPlace; unit: string }): VNode {
  const where = t("Line {line}, PK {pk}", "Línea {line}, PK {pk}", { line: place.line, pk: number(place.pk, 1) });
  const figures = t("{own} against {others}; passages: {passages}", "{own} frente a {others}; pasos: {passages}", {
    own: quantity(place.own, unit),
    others: quantity(place.others, unit),
    passages: number(place.passages),
  });
  return <div class="quiet">{joined([<a href={pathTo("runs", place.run_id)}>{where}</a>, figures])}</div>;
}

function differenceText({ difference, margin, unit }: HabitComparison): string {
  const signed = `${difference > 0 ? "+" : ""}${number(difference, 1)}`;
  return `${margin === null ? signed : `${signed} ± ${number(margin, 1)}`}\u00a0${unit}`;
}

export function HabitsCard({
  page: { habits, habits_from: from, habits_to: to, runs_to_measure },
}: {
  page: DriverPage;
}): VNode {
  const title = t("Beside others at the same places", "Frente a los demás en los mismos lugares");
  const note = t(
    "From all runs, compliant ones too. A higher figure leaves less margin, and is no violation by itself",
    "De todas las circulaciones, también las conformes. Una cifra mayor deja menos margen, y no es por sí misma una infracción",
  );
  const measuring = t(
    "Earlier runs that are still being measured: {runs}. They are not in these figures yet.",
    "Circulaciones anteriores que aún se están midiendo: {runs}. Todavía no entran en estas cifras.",
    { runs: number(runs_to_measure) },
  );
  const name = (it: HabitComparison) => (
    <>
      <div>{joined([measureName(it.measure), it.stands_out && <StandsOut />], " ")}</div>
      {it.places.map((place, i) => (
        <Place key={i} place={place} unit={it.unit} />
      ))}
    </>
  );
  return (
    <Card title={title} note={joined([note, from && to && daysText({ from, to })])}>
      {runs_to_measure > 0 && <Notice tone="plain">{measuring}</Notice>}
      {habits.length === 0 ? (
        <Empty
          title={t("There is nothing to compare yet", "Aún no hay nada que comparar")}
          help={t(
            "It takes two other drivers who passed the same speed drops, or met restrictive balises on the same line, with the same type of train.",
            "Hacen falta otros dos maquinistas que hayan pasado por las mismas reducciones de velocidad, o por balizas restrictivas de la misma línea, con el mismo tipo de tren.",
          )}
        />
      ) : (
        table(title, habits, [
          column(t("Measure", "Indicador"), name, "wide"),
          column(nameOf("runs"), ({ runs }) => number(runs), "number"),
          column(t("This driver", "Este maquinista"), ({ own, unit }) => quantity(own, unit), "number"),
          column(t("The others", "Los demás"), ({ others, unit }) => quantity(others, unit), "number"),
          column(t("Difference (95 % interval)", "Diferencia (intervalo del 95 %)"), differenceText, "number"),
        ])
      )}
    </Card>
  );
}
