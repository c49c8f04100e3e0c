/** Each column of a file beside its first values, with what it is read as. */
import type { VNode } from "preact";
import { NUMBER_CHANNELS, type NumberChannelName } from "../../../model/channels.ts";
import { channelName } from "../../../model/glossary/channels.ts";
import { type Profile, ROLES, type Role } from "../../../model/profile.ts";
import { answered } from "../../../model/question.ts";
import { unitsLike } from "../../../model/units.ts";
import type { Inspection } from "../../api.ts";
import { say, t } from "../kit/language.ts";
import { type Choice, Select } from "../ui/fields.tsx";
import { column, table } from "../ui/table.tsx";
import { joined } from "../ui/text.ts";
import { roleIn, withRole } from "./draft.ts";
import { answerIn } from "./question.tsx";

type FileColumn = Inspection["columns"][number];

const USUAL: Role[] = ["time", "date", "speed", "pk", "odometer", "lat", "lon", "train", "vehicle", "driver", "line"];
/** Baliza works these out, and no recorder writes them. */
const DERIVED: Role[] = ["speed_low", "speed_high"];

const EXAMPLE_LETTERS = 44;

function roleChoices(): Choice[] {
  const choice = (role: Role): Choice => [role, say(channelName(role))];
  const others = ROLES.filter((role) => !USUAL.includes(role) && !DERIVED.includes(role)).map(choice);
  return [["", t("Not read", "No se lee")], ...USUAL.map(choice), ...others.sort((a, b) => a[1].localeCompare(b[1]))];
}

interface Props {
  columns: FileColumn[];
  profile: Profile;
  onProfile(profile: Profile): void;
}

export function Columns({ columns, profile, onProfile }: Props): VNode {
  const roles = roleChoices();
  const roleOf = ({ heading, role }: FileColumn): Role | undefined => {
    const taken = role && answerIn(profile, { setting: ["columns", role, "column"] });
    return roleIn(profile, heading) ?? (taken || profile.ignore?.includes(heading) ? undefined : (role ?? undefined));
  };
  const roleField = (one: FileColumn) => (
    <Select
      bare
      label={t("What {heading} is", "Qué es {heading}", one)}
      class={roleOf(one) ? undefined : "unread"}
      value={roleOf(one)}
      choices={roles}
      disabled={!one.heading}
      onValue={(role) => onProfile(withRole(profile, one.heading, (role || undefined) as Role))}
    />
  );
  const unitField = (one: FileColumn) => {
    const role = roleOf(one);
    const usual = NUMBER_CHANNELS[role as NumberChannelName]?.unit;
    const units = unitsLike(usual ?? "");
    if (!role || units.length < 2) return null;
    const where = { setting: ["columns", role, "unit"] };
    const unit = (answerIn(profile, where) as string) ?? (one.role === role && one.unit ? one.unit : usual);
    return (
      <Select
        bare
        label={t("Unit of {heading}", "Unidad de {heading}", one)}
        value={unit}
        choices={units.map((name) => [name, name])}
        onValue={(chosen) => onProfile(answered(profile, where, chosen))}
      />
    );
  };
  return (
    <div class="mapping">
      {table(t("Columns", "Columnas"), columns, [
        column(t("Column in the file", "Columna del archivo"), ({ heading }) => <b translate={false}>{heading}</b>),
        column(t("First values", "Primeros valores"), ({ examples }) => (
          <span class="quiet" translate={false}>
            {joined(examples.join().length > EXAMPLE_LETTERS ? examples.slice(0, 1) : examples)}
          </span>
        )),
        column(t("Read as", "Se lee como"), roleField, "tight"),
        column(t("Unit", "Unidad"), unitField, "tight"),
      ])}
    </div>
  );
}
