/** What the commands for accounts and tokens share. */

import { InputError } from "../model/errors.ts";
import { createLog } from "../model/log.ts";
import { phrase } from "../model/phrase.ts";
import type { Store } from "../store/core/store.ts";
import { type Context, systemUser } from "./command.ts";

/** Checks `account add NAME` and its like. Every action but `list` takes a name. */
export function actionOf<A extends string>(actions: readonly A[], [action, name]: string[]): [action: A, name: string] {
  const known = actions.find((it) => it === action);
  if (!known)
    throw new InputError(
      phrase('There is no action "{action}"', "No existe la acción «{action}»", { action }),
      phrase("Give one of: {actions}.", "Indique una de estas: {actions}.", { actions: actions.join(", ") }),
    );
  if (!name && known !== "list")
    throw new InputError(
      phrase('Nothing follows "{action}"', "Falta algo después de «{action}»", { action }),
      phrase("Add --help for an example.", "Añada --help para ver un ejemplo."),
    );
  return [known, name];
}

/** A change of who may enter belongs in the access log. */
export async function logChange(context: Context, store: Store, action: string, subject: string): Promise<void> {
  const { openAccessLog } = await import("../store/access/access-log.ts");
  const log = openAccessLog(store, createLog(context.err));
  log.record({ account: systemUser(), role: null, token: null, address: "command line", action, subject, status: 200 });
  await log.flush();
}
