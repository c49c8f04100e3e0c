import { z } from "zod";
import { InputError } from "../../../model/errors.ts";
import { phrase } from "../../../model/phrase.ts";
import { turns } from "../../../model/turns.ts";
import {
  addAccount,
  changeAccount,
  listAccounts,
  removeAccount,
  requireAccount,
} from "../../../store/access/accounts.ts";
import { ROLES, type Role } from "../../../store/access/roles.ts";
import { createToken, listTokens, revokeToken } from "../../../store/access/tokens.ts";
import type { Store } from "../../../store/core/store.ts";
import { bodyOf, text } from "../request.ts";
import { ADMIN, logAlso, type Route, route } from "../route.ts";

const accountSchema = z.strictObject({ name: text.trim(), role: z.enum(ROLES), password: z.string() });
const changeSchema = accountSchema.omit({ name: true }).partial();
const tokenSchema = z.strictObject({
  account: text,
  label: text.optional(),
  days: z.int().min(1).max(3650).default(365),
});

/** Two admins must not each remove the other at the same moment. */
const inTurn = turns();

/** With no admin left, nobody could manage the accounts from the pages again. */
function keepingAnAdmin(store: Store, name: string, role: Role | null, change: () => Promise<void>): Promise<null> {
  return inTurn(async () => {
    const others = (await listAccounts(store)).filter((account) => account.name !== name);
    if (role !== "admin" && !others.some((account) => account.role === "admin")) {
      throw new InputError(
        phrase("No admin would be left", "No quedaría ninguna cuenta de administración"),
        phrase("Give that role to another account first.", "Cree antes otra cuenta con ese permiso."),
      );
    }
    await change();
    return null;
  });
}

export const ACCOUNT_ROUTES: Route[] = [
  route("GET /api/accounts", ADMIN, async ({ store }) => ({
    accounts: await listAccounts(store),
    tokens: await listTokens(store),
  })),

  route("POST /api/accounts", ADMIN, async ({ c, store, user }) => {
    const { name, role, password } = await bodyOf(c, accountSchema);
    logAlso(c, `${name} ${role}`);
    return keepingAnAdmin(store, "", role, () => addAccount(store, user.name, { name, role }, password));
  }),

  route("PATCH /api/accounts/:id", ADMIN, async ({ c, store, user, id }) => {
    const change = await bodyOf(c, changeSchema);
    const { name } = await requireAccount(store, id);
    logAlso(c, [change.role, change.password !== undefined && "password"].filter(Boolean).join(" "));
    const save = () => changeAccount(store, user.name, name, change);
    return change.role ? keepingAnAdmin(store, name, change.role, save) : save().then(() => null);
  }),

  route("DELETE /api/accounts/:id", ADMIN, async ({ store, user, id }) => {
    const { name } = await requireAccount(store, id);
    return keepingAnAdmin(store, name, null, () => removeAccount(store, user.name, name));
  }),

  route("POST /api/tokens", ADMIN, async ({ c, store, user }) => {
    const { account, ...options } = await bodyOf(c, tokenSchema);
    const token = await createToken(store, user.name, account, options);
    logAlso(c, `${token.id} ${token.account}`);
    return token;
  }),

  route("DELETE /api/tokens/:id", ADMIN, async ({ store, user, id }) => {
    await revokeToken(store, user.name, id);
    return null;
  }),
];
