/** The controls that lay the fleet's band, or another run, over the chart. */
import type { RunView } from "../../../analytics/charts/run-frame.ts";
import { remember } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { fill, h, joined } from "../kit/dom.ts";
import { checkbox } from "../kit/form.ts";
import { dateTime } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { failure, notice } from "../kit/layout.ts";
import { nameOf, runTitle } from "../kit/names.ts";
import type { Visit } from "../kit/view.ts";

export type Comparison = Pick<RunView, "band" | "overlay">;
export type Comparer = (show: (comparison: Comparison) => void, messages: HTMLElement) => HTMLElement;

export function comparer(runId: string, zone: string, { query, signal }: Visit): Comparer {
  return (show, messages) => {
    const bandBox = checkbox(t("Fleet band", "Banda de la flota"), "band", Boolean(query.band));
    const banded = bandBox.querySelector("input") as HTMLInputElement;
    const none = h("option", { value: "" }, t("Overlay a run…", "Superponer otra…"));
    const shared =
      query.over && h("option", { value: query.over, selected: true }, t("Another run", "Otra circulación"));
    const others = h("select", { "aria-label": t("Overlay another run", "Superponer otra circulación") }, none, shared);

    // The band reads many runs, so it is asked for only when wanted.
    const loadFleet = async () => {
      const fleet = await call("GET /api/runs/:id/band", { path: [runId], signal });
      const { value } = others;
      const options = fleet.runs.map((run) =>
        h("option", { value: run.id }, joined([runTitle(run), dateTime(run.start, zone), nameOf(run.verdict)])),
      );
      fill(others, none, !fleet.runs.some(({ id }) => id === query.over) && shared, options);
      others.value = value;
      return fleet;
    };
    let asked: ReturnType<typeof loadFleet> | undefined;
    const fleet = () => {
      asked ??= loadFleet();
      return asked;
    };
    const fail = (error: unknown) => {
      asked = undefined;
      fill(messages, failure(error));
    };
    const apply = async () => {
      const [wantsBand, over] = [banded.checked, others.value];
      const [band, overlay] = await Promise.all([
        wantsBand ? fleet().then((all) => all.band) : undefined,
        over ? call("GET /api/runs/:id/trace", { path: [over], signal }) : undefined,
      ]);
      if (wantsBand !== banded.checked || over !== others.value) return;
      const few = t(
        "Too few other runs took this stretch to draw a band.",
        "Hay pocas circulaciones en este tramo para trazar una banda.",
      );
      const whose = t(
        "The band is of the runs nearest in time, with this train number if there are five, each under the limits of its own day.",
        "La banda es de las circulaciones más próximas en el tiempo, con este número de tren si hay cinco, cada una con los límites de su día.",
      );
      fill(messages, band && (band.length === 0 ? notice("plain", few) : h("p", "quiet", whose)));
      show({ band, overlay });
    };
    const onchange = () => {
      remember({ band: banded.checked && 1, over: others.value });
      apply().catch(fail);
    };
    const prepare = () => fleet().catch(fail);
    others.addEventListener("focus", prepare);
    others.addEventListener("pointerenter", prepare);
    if (query.band || query.over) Promise.all([fleet(), apply()]).catch(fail);
    return h("div", { class: "actions", onchange }, bandBox, others);
  };
}
