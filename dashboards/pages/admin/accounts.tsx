import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ROLES, type Role } from "../../../store/access/roles.ts";
import type { Routes } from "../../api.ts";
import { call, clientEvents } from "../kit/client.ts";
import { day } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { nameOf } from "../kit/names.ts";
import { Editor, RowButton, RowRemoval } from "../ui/editor.tsx";
import { type Choice, Input, Select } from "../ui/fields.tsx";
import type { Values } from "../ui/form.tsx";
import { Button, Card, Empty } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";
import { adminPage } from "./frame.tsx";
import { Tokens } from "./tokens.tsx";

type Account = Routes["GET /api/accounts"]["response"]["accounts"][number];

const powers = (): Record<Role, string> => ({
  viewer: t("Sees everything, with drivers as pseudonyms", "Lo ve todo, con los maquinistas bajo seudónimo"),
  reviewer: t(
    "Sees drivers, uploads recordings and decides findings",
    "Ve a los maquinistas, carga registros y decide los hallazgos",
  ),
  admin: t(
    "Reviews, and changes reference data, accounts and settings",
    "Revisa, y cambia los datos de referencia, las cuentas y los ajustes",
  ),
});

/** The change may be to the user's own account, or may be the first, from which everyone logs in. */
const askAgainWhoIsIn = () => clientEvents.dispatchEvent(new Event("ended"));

function AccountEditor({ old, first, close }: { old?: Account; first: boolean; close: () => void }): VNode {
  const save = async ({ name, role }: Values, form: HTMLFormElement) => {
    const password = String(new FormData(form).get("password"));
    if (old)
      await call("PATCH /api/accounts/:id", {
        path: [name],
        body: { role: role as Role, password: password || undefined },
      });
    else await call("POST /api/accounts", { body: { name, role: role as Role, password } });
    close();
    askAgainWhoIsIn();
  };
  const roles = ROLES.filter((role) => !first || role === "admin").map((role): Choice => [role, nameOf(role)]);
  return (
    <Editor
      title={old ? t("Edit {name}", "Editar {name}", { name: old.name }) : t("Add an account", "Añadir una cuenta")}
      note={
        first &&
        t(
          "The first account is an admin's. You will be asked to log in with it.",
          "La primera cuenta es de administración. A continuación tendrá que entrar con ella.",
        )
      }
      onSubmit={save}
      onCancel={close}
    >
      <Input label={t("Name", "Usuario")} name="name" value={old?.name} required readOnly={Boolean(old)} />
      <Select label={t("Role", "Permiso")} name="role" value={old?.role} choices={roles} />
      <Input
        label={old ? t("New password", "Contraseña nueva") : t("Password", "Contraseña")}
        hint={
          old
            ? t("Leave it empty to keep the old one.", "Déjela vacía para conservar la actual.")
            : t("At least 12 characters.", "Al menos 12 caracteres.")
        }
        name="password"
        type="password"
        autocomplete="new-password"
        size={30}
        required={!old}
      />
    </Editor>
  );
}

function Accounts({ accounts }: { accounts: Account[] }): VNode {
  const [editing, setEditing] = useState<{ old?: Account }>();
  const title = t("Accounts", "Cuentas");
  const controls = (old: Account) => (
    <div class="actions">
      <RowButton text={t("Edit", "Editar")} of={old.name} onClick={() => setEditing({ old })} />
      <RowRemoval
        text={t("Remove", "Eliminar")}
        of={old.name}
        onClick={() => call("DELETE /api/accounts/:id", { path: [old.name] }).then(askAgainWhoIsIn)}
      />
    </div>
  );
  return (
    <>
      {editing && (
        <AccountEditor
          key={editing.old?.name}
          old={editing.old}
          first={accounts.length === 0}
          close={() => setEditing(undefined)}
        />
      )}
      <Card
        title={title}
        actions={
          <Button class="primary" onClick={() => setEditing({})}>
            {t("Add an account", "Añadir una cuenta")}
          </Button>
        }
      >
        {accounts.length === 0 ? (
          <Empty
            title={t("There are no accounts yet", "Aún no hay cuentas")}
            help={t(
              "Anyone at this computer may do everything. From the first account on, everyone logs in.",
              "Cualquiera que use este ordenador puede hacerlo todo. Desde la primera cuenta, todos entran con contraseña.",
            )}
          />
        ) : (
          table(
            title,
            accounts,
            [
              column(t("Name", "Usuario"), ({ name }) => <b>{name}</b>, "tight"),
              column(t("Role", "Permiso"), ({ role }) => nameOf(role), "tight"),
              column(
                t("What it may do", "Qué puede hacer"),
                ({ role }) => <span class="quiet">{powers()[role]}</span>,
                "wide",
              ),
              column(t("Added", "Alta"), ({ created_at }) => day(created_at.slice(0, 10)), "tight"),
              column(t("Actions", "Acciones"), controls, "controls"),
            ],
            { rowKey: ({ name }) => name },
          )
        )}
      </Card>
    </>
  );
}

export const accountsPage = adminPage(async ({ signal }) => {
  const { accounts, tokens } = await call("GET /api/accounts", { signal });
  return (
    <>
      <Accounts accounts={accounts} />
      {accounts.length > 0 && <Tokens tokens={tokens} accounts={accounts.map(({ name }) => name)} />}
    </>
  );
});
