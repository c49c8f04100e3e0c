import { defineCommand } from "../command.ts";
import { EXIT_INTERRUPTED } from "../failure.ts";
import { verificationText } from "../verification.ts";

export default defineCommand<{ store: string; head?: string; json?: boolean }>({
  usage: "verify",
  summary: "Check the stored evidence against its chain of custody; exits 1 when any was altered or removed",
  examples: ["baliza verify --store data", 'baliza verify --store data --head "$(cat /safe/head.txt)"'],
  options(command, path) {
    command
      .requiredOption("--store <folder>", "the store", path)
      .option("--head <hash>", "a head hash from an earlier check, kept elsewhere")
      .option("--json", "print JSON");
  },
  async run(context, options) {
    const { DamagedDatabaseError } = await import("../../store/open.ts");
    const { unopened, verifyStore } = await import("../../pipeline/custody/verify.ts");
    const result = await context.store(options.store).then(
      (store) =>
        verifyStore(store, { head: options.head, signal: context.signal }).catch((error) => {
          if (!context.signal.aborted) throw error;
        }),
      (error) => (error instanceof DamagedDatabaseError ? unopened(error) : Promise.reject(error)),
    );
    if (!result) return EXIT_INTERRUPTED;
    context.out.write(options.json ? `${JSON.stringify(result, null, 2)}\n` : verificationText(result));
    return result.ok ? 0 : 1;
  },
});
