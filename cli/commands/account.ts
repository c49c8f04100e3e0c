import { randomBytes } from "node:crypto";
import { Option } from "commander";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { ROLES, type Role } from "../../store/access/roles.ts";
import { actionOf, logChange } from "../access.ts";
import { defineCommand, systemUser } from "../command.ts";
import { tableText } from "../table.ts";
import { printable } from "../text.ts";

interface Options {
  store: string;
  role?: Role;
  passwordStdin?: boolean;
}

export default defineCommand<Options>({
  usage: "account <action> [name]",
  summary: "Say who may log in: add, list, role, password or remove",
  examples: [
    "baliza account add safety-1 --role reviewer --store data",
    "baliza account password safety-1 --password-stdin --store data < secret.txt",
    "baliza account list --store data",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .addOption(new Option("--role <role>", "for `add` (default: viewer) and `role`").choices(ROLES))
      .option("--password-stdin", "read the password from standard input; without it, one is made and shown once");
  },
  async run(context, { store: folder, role, passwordStdin }, args) {
    const [action, name] = actionOf(["add", "list", "role", "password", "remove"] as const, args);
    if (action === "role" && !role)
      throw new InputError(
        phrase("No role is given", "No se indica el permiso"),
        phrase("Add --role.", "Añada --role."),
      );
    const store = await context.store(folder, { create: action === "add" });
    const accounts = await import("../../store/access/accounts.ts");
    if (action === "list") {
      const rows = (await accounts.listAccounts(store)).map((it) => [it.name, it.role, it.created_at.slice(0, 10)]);
      context.out.write(tableText(["name", "role", "since"], rows));
      return 0;
    }

    const setsPassword = action === "add" || action === "password";
    const given = setsPassword && passwordStdin ? Buffer.from(await context.readInput()).toString() : undefined;
    const password = given?.replace(/\r?\n$/, "") ?? randomBytes(15).toString("base64url");
    if (action === "add") await accounts.addAccount(store, systemUser(), { name, role: role ?? "viewer" }, password);
    else if (action === "remove") await accounts.removeAccount(store, systemUser(), name);
    else await accounts.changeAccount(store, systemUser(), name, action === "role" ? { role } : { password });

    const now = (await accounts.findAccount(store, name))?.role;
    const outcome = now ? `${name} has the role of ${now}` : `${name} is removed, with its tokens`;
    await logChange(context, store, `account ${action}`, outcome);
    context.out.write(`${printable(outcome)}.\n`);
    if (setsPassword)
      context.out.write(passwordStdin ? "The password is set.\n" : `Password, shown only now: ${password}\n`);
    if (!(await accounts.hasAccounts(store)))
      context.err.write("No account is left: a loopback server asks for no login.\n");
    return 0;
  },
});
