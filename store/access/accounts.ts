import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Reader } from "../core/duckdb.ts";
import type { Store } from "../core/store.ts";
import { hashPassword } from "./passwords.ts";
import type { Role, User } from "./roles.ts";

export interface Account extends User {
  password_hash: string;
}

/** Who everyone is on a loopback server with no accounts. */
export const LOCAL_USER: User = { name: "local", role: "admin" };
/** These sign records too, so no account may pass for them. */
const RESERVED = [LOCAL_USER.name, "baliza"];

export async function findAccount(sql: Reader, name: string): Promise<Account | undefined> {
  return (await sql.rows<Account>("FROM accounts WHERE lower(name) = lower($name)", { name }))[0];
}

export async function requireAccount(sql: Reader, name: string): Promise<Account> {
  const account = await findAccount(sql, name);
  if (!account)
    throw new InputError(
      phrase("There is no account {name}", "No existe la cuenta {name}", { name }),
      phrase("`baliza account list` shows them.", "Consulte la lista de cuentas."),
    );
  return account;
}

export function listAccounts(sql: Reader): Promise<(User & { created_at: string })[]> {
  return sql.rows("SELECT name, role, created_at FROM accounts ORDER BY name");
}

export async function hasAccounts(sql: Reader): Promise<boolean> {
  return (await sql.rows("SELECT 1 FROM accounts LIMIT 1")).length > 0;
}

export async function addAccount(store: Store, actor: string, { name, role }: User, password: string): Promise<void> {
  if (!/^[\p{L}\d][\p{L}\d._@-]{0,63}$/u.test(name) || RESERVED.includes(name.toLowerCase())) {
    const remedy = phrase(
      "Use up to 64 letters, digits and . _ @ -, and neither local nor baliza.",
      "Use hasta 64 letras, cifras y los signos . _ @ -, sin espacios. No valen «local» ni «baliza».",
    );
    throw new InputError(
      phrase('"{name}" cannot name an account', "«{name}» no sirve como nombre de cuenta", { name }),
      remedy,
    );
  }
  const password_hash = await hashPassword(password);
  await store.write(actor, async (tx) => {
    if (await findAccount(tx, name)) {
      throw new InputError(
        phrase("There is already an account {name}", "Ya existe la cuenta {name}", { name }),
        phrase(
          "Change its role or password, or use another name.",
          "Cambie su permiso o su contraseña, o use otro nombre.",
        ),
      );
    }
    await tx.insert("accounts", [{ name, role, password_hash, created_at: tx.now }]);
  });
}

/** A new password ends the account's sessions, and a new role applies at once. */
export async function changeAccount(
  store: Store,
  actor: string,
  name: string,
  change: { role?: Role; password?: string },
): Promise<void> {
  const hash = change.password === undefined ? undefined : await hashPassword(change.password);
  await store.write(actor, async (tx) =>
    tx.run(
      "UPDATE accounts SET role = coalesce($role, role), password_hash = coalesce($hash, password_hash) WHERE name = $name",
      { name: (await requireAccount(tx, name)).name, role: change.role, hash },
    ),
  );
}

/** Its tokens go with it. Its reviews and its entries in the access log stay. */
export function removeAccount(store: Store, actor: string, given: string): Promise<void> {
  return store.write(actor, async (tx) => {
    const { name } = await requireAccount(tx, given);
    await tx.run("DELETE FROM tokens WHERE account = $name", { name });
    await tx.run("DELETE FROM accounts WHERE name = $name", { name });
  });
}
