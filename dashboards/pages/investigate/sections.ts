import type { Section } from "../ui/page.ts";
import { casePage, casesPage } from "./cases.tsx";
import { investigateTitle } from "./frame.tsx";
import { incidentPage } from "./incident.tsx";
import { questionsPage } from "./questions.tsx";
import { sqlPage } from "./sql.tsx";

export const investigateSection = (): Section => ({
  name: investigateTitle(),
  pages: {
    "/investigate": incidentPage,
    "/cases": casesPage,
    "/cases/:id": casePage,
    "/questions": questionsPage,
    "/questions/:id": questionsPage,
    "/sql": sqlPage,
  },
});
