import type { VNode } from "preact";
import { t } from "../kit/language.ts";

/** `done` is how many of the three are behind the user. */
export function FirstSteps({ done }: { done: number }): VNode {
  const steps = [
    [t("The line", "La línea"), t("Its speed table, as you have it", "Su cuadro de velocidades, tal como lo tenga")],
    [
      t("The recorder", "El registrador"),
      t("Its downloads, and what each column is", "Sus descargas, y qué es cada columna"),
    ],
    [
      t("The first verdict", "El primer resultado"),
      t("Store the runs and review the findings", "Guarde las circulaciones y revise los hallazgos"),
    ],
  ];
  return (
    <ol class="steps" aria-label={t("First steps", "Primeros pasos")}>
      {steps.map(([name, help], i) => (
        <li key={name} class={i < done ? "done" : undefined} aria-current={i === done ? "step" : undefined}>
          <b>{name}</b>
          {i < done && <span class="unseen">{t("(done)", "(hecho)")}</span>}
          <span class="quiet">{help}</span>
        </li>
      ))}
    </ol>
  );
}
