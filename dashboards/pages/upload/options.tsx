/** What can be said of a file although it was not asked. */
import type { VNode } from "preact";
import type { Profile } from "../../../model/profile.ts";
import type { Inspection, SavedProfile } from "../../api.ts";
import { howToRead, type Item } from "../data/batch.ts";
import { call } from "../kit/client.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { Input, Select, TextArea } from "../ui/fields.tsx";
import { Form, Submit, type Values } from "../ui/form.tsx";
import { More } from "../ui/layout.tsx";
import { zoneChoices } from "../ui/zones.ts";
import type { Draft } from "./draft.ts";

const IDENTITY = ["train", "vehicle", "driver"] as const;

interface UnsaidProps {
  inspection: Inspection;
  draft: Draft;
  /** The zone is among the questions. */
  zoneAsked: boolean;
  onDraft(change: (now: Draft) => Draft): void;
}

export function Unsaid({ inspection: { columns, channels }, draft, zoneAsked, onDraft }: UnsaidProps): VNode {
  const given = draft.particulars.constants ?? {};
  const lacking = IDENTITY.filter(
    (role) => role in given || !(channels.includes(role) || columns.some((column) => column.role === role)),
  );
  const setConstant = (role: string, text: string) =>
    onDraft((now) => ({
      ...now,
      particulars: {
        ...now.particulars,
        constants: { ...now.particulars.constants, [role]: text.trim() || undefined },
      },
    }));
  return (
    <More summary={t("What the file does not say", "Lo que el archivo no dice")}>
      <div class="fields">
        {lacking.map((role) => (
          <Input
            key={role}
            label={nameOf(role)}
            value={given[role]}
            size={12}
            onChange={(event) => setConstant(role, event.currentTarget.value)}
          />
        ))}
        {!zoneAsked && (
          <Select
            label={t("Time that the recorder's clock keeps", "Hora que lleva el reloj del registrador")}
            value={draft.profile.timezone}
            choices={[["", t("The line's", "La de la línea")], ...zoneChoices()]}
            onValue={(zone) => onDraft((now) => ({ ...now, profile: { ...now.profile, timezone: zone || undefined } }))}
          />
        )}
      </div>
    </More>
  );
}

interface OtherWaysProps {
  item: Item;
  profiles: SavedProfile[];
  yaml: string;
  onProfile(profile: Profile): void;
}

export function OtherWays({ item, profiles, yaml, onProfile }: OtherWaysProps): VNode {
  const readYaml = async (_: Values, form: HTMLFormElement) => {
    // The form's own values are trimmed, and YAML minds its indentation.
    const body = { ...howToRead(item), profile: String(new FormData(form).get("yaml")) };
    onProfile((await call("POST /api/files/:id/read", { path: [item.id ?? ""], body })).profile);
  };
  return (
    <More summary={t("Other ways to read it", "Otras formas de leerlo")}>
      <div class="stack">
        {profiles.length > 0 && (
          <Select
            label={t("Start from a saved profile", "Partir de un perfil guardado")}
            choices={[["", t("Choose…", "Elija…")], ...profiles.map(({ name }): [string, string] => [name, name])]}
            onValue={(name) => name && onProfile(profiles.find((saved) => saved.name === name)?.profile ?? {})}
          />
        )}
        <Form class="stack" onSubmit={readYaml}>
          <TextArea
            label={t("The profile as YAML", "El perfil en YAML")}
            name="yaml"
            value={yaml}
            rows={8}
            class="code"
            spellcheck={false}
            translate={false}
          />
          <div class="actions">
            <Submit class="">{t("Read it again", "Leer de nuevo")}</Submit>
          </div>
        </Form>
      </div>
    </More>
  );
}
