import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Token } from "../../api.ts";
import { refresh } from "../kit/address.ts";
import { call } from "../kit/client.ts";
import { day } from "../kit/format.ts";
import { t } from "../kit/language.ts";
import { Editor, RowRemoval } from "../ui/editor.tsx";
import { Input, NumberInput, Select } from "../ui/fields.tsx";
import type { Values } from "../ui/form.tsx";
import { Button, Card, Notice } from "../ui/layout.tsx";
import { column, table } from "../ui/table.tsx";

export function Tokens({ tokens, accounts }: { tokens: Token[]; accounts: string[] }): VNode {
  const [adding, setAdding] = useState(false);
  const [secret, setSecret] = useState<string>();
  const [title, add, purpose] = [
    t("Tokens for programs", "Claves para programas"),
    t("Add a token", "Añadir una clave"),
    t("What it is for", "Para qué es"),
  ];
  const save = async ({ account, label, days }: Values) => {
    setSecret((await call("POST /api/tokens", { body: { account, label, days: Number(days) } })).secret);
    setAdding(false);
    refresh();
  };
  const revoke = ({ id, label }: Token) => (
    <RowRemoval
      text={t("Revoke", "Revocar")}
      of={label ?? id}
      onClick={() => call("DELETE /api/tokens/:id", { path: [id] }).then(refresh)}
    />
  );
  return (
    <>
      {adding && (
        <Editor title={add} onSubmit={save} onCancel={() => setAdding(false)}>
          <Input label={purpose} name="label" required size={30} />
          <Select label={t("Acts as", "Actúa como")} name="account" choices={accounts.map((name) => [name, name])} />
          <NumberInput
            label={t("Days that it lasts", "Días de validez")}
            name="days"
            value={365}
            min={1}
            max={3650}
            step={1}
            required
          />
        </Editor>
      )}
      <Card
        title={title}
        note={t(
          "With a token, another program can do what its account may.",
          "Con una clave, otro programa puede hacer lo mismo que su cuenta.",
        )}
        actions={<Button onClick={() => setAdding(true)}>{add}</Button>}
      >
        {secret && (
          <Notice tone="good">
            {t("Copy the token now. It is not shown again.", "Copie la clave ahora. No se volverá a mostrar.")}{" "}
            <code translate={false}>{secret}</code>
          </Notice>
        )}
        {tokens.length > 0 &&
          table(
            title,
            tokens,
            [
              column(purpose, ({ label, id }) => label ?? id, "wide"),
              column(t("Acts as", "Actúa como"), ({ account }) => account, "tight"),
              column(t("Expires", "Caduca"), ({ expires_at }) => day(expires_at.slice(0, 10)), "tight"),
              column(t("Actions", "Acciones"), revoke, "controls"),
            ],
            { rowKey: ({ id }) => id },
          )}
      </Card>
    </>
  );
}
