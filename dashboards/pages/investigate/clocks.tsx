import type { ComponentChildren, VNode } from "preact";
import type { Investigation } from "../../../analytics/investigation/shapes.ts";
import { t } from "../kit/language.ts";
import { runTitle } from "../kit/names.ts";
import { Input, NumberInput } from "../ui/fields.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { More } from "../ui/layout.tsx";

const MOST_TRAINS = 12;

export function ReachFields({ minutes, km }: Record<"minutes" | "km", string | number | undefined>): VNode {
  return (
    <>
      <NumberInput label={t("Minutes around", "Minutos alrededor")} name="minutes" value={minutes} placeholder="5" />
      <NumberInput label={t("Trains within (km)", "Trenes a (km)")} name="km" value={km} placeholder="10" />
    </>
  );
}

interface ClocksProps {
  found: Investigation;
  /** Gets the offsets as one `offset`, with the values of the children's fields. */
  save: (values: Values) => unknown;
  summary?: string;
  children?: ComponentChildren;
}

export function ClocksForm({ found: { run, nearby, offsets }, save, summary, children }: ClocksProps): VNode {
  const runs = [run, ...nearby.map((other) => other.run).filter(({ id }, i) => i < MOST_TRAINS || offsets[id])];
  function submit(values: Values): unknown {
    const offset = runs.flatMap(({ id }) => (Number(values[id]) ? `${id}:${Number(values[id])}` : [])).join();
    return save({ ...values, offset });
  }
  const help = t(
    "Give the seconds to add to each recorder's time to get the signalling's. The graph and the timeline follow; the findings stay as they were made.",
    "Indique los segundos que hay que sumar a la hora de cada registrador para obtener la de señalización. El gráfico y la cronología se ajustan; los hallazgos no cambian.",
  );
  return (
    <div class="on-screen">
      <More summary={summary ?? t("Set the recorders' clocks", "Ajustar los relojes de los registradores")}>
        <p class="quiet">{help}</p>
        <Form class="fields" onSubmit={submit}>
          {runs.map((one) => (
            <Input
              key={one.id}
              label={`${runTitle(one)} (s)`}
              name={one.id}
              value={offsets[one.id]}
              type="number"
              step={0.001}
              min={-86_400}
              max={86_400}
              placeholder="0"
            />
          ))}
          {children}
          <Submit class="">{t("Apply", "Aplicar")}</Submit>
        </Form>
      </More>
    </div>
  );
}
