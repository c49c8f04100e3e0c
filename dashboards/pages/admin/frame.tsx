import type { ComponentChildren } from "preact";
import { t } from "../kit/language.ts";
import type { Visit } from "../kit/view.ts";
import { PageTabs } from "../ui/layout.tsx";
import type { Page } from "../ui/page.ts";

export const adminTitle = (): string => t("Settings", "Ajustes");

export function adminPage(bodyOf: (visit: Visit) => Promise<ComponentChildren>): Page {
  return async (visit) => {
    const pages = {
      "/settings": t("General", "General"),
      "/accounts": t("Accounts", "Cuentas"),
      "/schedules": t("Schedules and alerts", "Envíos y alertas"),
    };
    return {
      title: adminTitle(),
      body: (
        <>
          <PageTabs label={adminTitle()} pages={pages} />
          {await bodyOf(visit)}
        </>
      ),
    };
  };
}
