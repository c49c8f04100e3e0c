import { call } from "./kit/client.ts";
import { h } from "./kit/dom.ts";
import { form, input, submit } from "./kit/form.ts";
import { t } from "./kit/language.ts";
import type { View } from "./kit/view.ts";

/** Stands in for whatever page was asked for, and leaves its address alone, so that a shared link survives login. */
export function loginView(done: () => void): View {
  const logIn = async ({ name }: Record<string, string>) => {
    // The form's own values are trimmed, and a password must not be.
    const password = String(new FormData(element).get("password"));
    await call("POST /api/session", { body: { name, password } });
    done();
  };
  const element: HTMLFormElement = form(
    "card stack login",
    logIn,
    input(t("Name", "Usuario"), "name", "", { required: true, autocomplete: "username", autocapitalize: "none" }),
    input(t("Password", "Contraseña"), "password", "", {
      required: true,
      type: "password",
      autocomplete: "current-password",
    }),
    submit(t("Log in", "Entrar")),
    h("p", "quiet", t("Access to evidence is logged.", "El acceso a las pruebas queda registrado.")),
  );
  return { title: t("Log in to Baliza", "Entrar en Baliza"), body: element };
}
