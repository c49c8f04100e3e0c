import { actionOf, logChange } from "../access.ts";
import { defineCommand, systemUser, wholeNumber } from "../command.ts";
import { tableText } from "../table.ts";

interface Options {
  store: string;
  days: number;
  label?: string;
}

export default defineCommand<Options>({
  usage: "token <action> [account-or-id]",
  summary: "Let a program call the API as an account: add, list or revoke",
  examples: [
    "baliza token add depot --label 'nightly upload' --days 90 --store data",
    "baliza token revoke 3fa9c1d2 --store data",
  ],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option("--days <n>", "how long it lasts", wholeNumber(1, 3650), 365)
      .option("--label <text>", "what it is for");
  },
  async run(context, options, args) {
    const [action, name] = actionOf(["add", "list", "revoke"] as const, args);
    const store = await context.store(options.store);
    const { createToken, listTokens, revokeToken } = await import("../../store/access/tokens.ts");
    if (action === "list") {
      const rows = (await listTokens(store)).map((it) => [it.id, it.account, it.label, it.expires_at.slice(0, 10)]);
      context.out.write(tableText(["id", "account", "label", "expires"], rows));
    } else if (action === "revoke") {
      await revokeToken(store, systemUser(), name);
      await logChange(context, store, "token revoke", name);
      context.out.write(`Token ${name} is revoked.\n`);
    } else {
      const { id, account, expires_at, secret } = await createToken(store, systemUser(), name, options);
      await logChange(context, store, "token add", `${id} for ${account}`);
      context.err.write(`Token ${id} acts as ${account} until ${expires_at.slice(0, 10)}. It is shown only now.\n`);
      context.out.write(`${secret}\n`);
    }
    return 0;
  },
});
