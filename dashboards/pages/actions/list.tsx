import type { ActionState } from "../../api.ts";
import { changed, picked } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { number } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { Card, Empty, LinkButton, Tabs } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";
import { PAGE_ROWS, Pager } from "../ui/table.tsx";
import { ReviewTabs } from "./frame.tsx";
import { ActionsTable } from "./parts.tsx";

const NOT_CLOSED = "overdue,open";

export const actionsPage: Page = async ({ meta, query, signal }) => {
  const [state, offset] = [query.state ?? NOT_CLOSED, Number(query.offset) || 0];
  const { items, total, states } = await call("GET /api/actions", {
    query: { ...picked(query, ["driver"]), state, offset, limit: PAGE_ROWS },
    signal,
  });
  const tabs = [
    [NOT_CLOSED, t("Open", "Abiertas")],
    ["overdue", t("Overdue", "Vencidas")],
    ["closed", t("Closed", "Cerradas")],
  ].map(([wanted, name]) => ({
    href: changed({ state: wanted, offset: null }),
    text: (
      <>
        {name}{" "}
        <span class="count">{number(wanted.split(",").reduce((sum, it) => sum + states[it as ActionState], 0))}</span>
      </>
    ),
    current: wanted === state,
  }));
  const help = t(
    "An action is opened from a finding, or from several that are ticked in the list of findings.",
    "Una medida se abre desde un hallazgo, o desde varios marcados en la lista de hallazgos.",
  );
  return {
    title: nameOf("actions"),
    subtitle: query.driver && t("Of driver {driver}", "Del maquinista {driver}", { driver: query.driver }),
    body: (
      <>
        <ReviewTabs />
        <Card>
          <Tabs label={nameOf("status")} items={tabs} />
          {items.length === 0 ? (
            <Empty title={t("There is no action here", "Aquí no hay ninguna medida")} help={help}>
              <LinkButton href="/review?status=confirmed">
                {t("See the confirmed findings", "Ver los hallazgos confirmados")}
              </LinkButton>
            </Empty>
          ) : (
            <>
              <ActionsTable known={meta} actions={items} />
              <Pager total={total} offset={offset} />
            </>
          )}
        </Card>
      </>
    ),
  };
};
