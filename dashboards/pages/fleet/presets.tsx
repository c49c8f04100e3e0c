import type { VNode } from "preact";
import { datePresets } from "../../../model/date-presets.ts";
import { changed } from "../kit/address.ts";
import { say, t } from "../kit/language.ts";
import type { Visit } from "../kit/view.ts";
import { Tabs } from "../ui/layout.tsx";

/** They count back from the latest stored run, since recordings arrive late. One that would hold no run is not offered. */
export function DatePresets({ visit: { meta, query } }: { visit: Visit }): VNode | null {
  if (!meta.from || !meta.to) return null;
  const first = meta.from;
  const presets = datePresets(meta.to).filter(({ to }) => to >= first);
  const all = { name: t("All dates", "Todas las fechas"), from: undefined, to: undefined };
  const choices = [all, ...presets.map((it) => ({ ...it, name: say(it.name) }))];
  const chosen = choices.find(({ from, to }) => from === query.from && to === query.to);
  const items = choices.map((it) => ({
    href: changed({ from: it.from, to: it.to, bucket: null, offset: null }),
    text: it.name,
    current: it === chosen,
  }));
  return <Tabs label={t("Dates", "Fechas")} items={items} class="segments presets" />;
}
