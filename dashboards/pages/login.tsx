import { call } from "./kit/client.ts";
import { t } from "./kit/language.ts";
import { Input } from "./ui/fields.tsx";
import { Form, Submit, type Values } from "./ui/form.tsx";
import type { View } from "./ui/page.ts";

/** Stands in for whatever page was asked for, and leaves its address alone, so that a shared link survives login. */
export function loginView(done: () => void): View {
  const logIn = async ({ name }: Values, form: HTMLFormElement) => {
    // The form's own values are trimmed, and a password must not be.
    await call("POST /api/session", { body: { name, password: String(new FormData(form).get("password")) } });
    done();
  };
  return {
    title: t("Log in to Baliza", "Entrar en Baliza"),
    body: (
      <Form class="card stack login" onSubmit={logIn}>
        <Input label={t("Name", "Usuario")} name="name" required autocomplete="username" autocapitalize="none" />
        <Input
          label={t("Password", "Contraseña")}
          name="password"
          required
          type="password"
          autocomplete="current-password"
        />
        <Submit>{t("Log in", "Entrar")}</Submit>
        <p class="quiet">{t("Access to evidence is logged.", "El acceso a las pruebas queda registrado.")}</p>
      </Form>
    ),
  };
}
