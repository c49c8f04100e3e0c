import { Option } from "commander";
import { InputError } from "../../model/errors.ts";
import type { Language } from "../../model/phrase.ts";
import { phrase } from "../../model/phrase.ts";
import { defineCommand } from "../command.ts";

interface Options {
  lang: Language;
  json?: boolean;
}

export default defineCommand<Options>({
  usage: "rules [rulebook] [rule]",
  summary: "List a rulebook, or explain a rule with its figures and article",
  examples: [
    "baliza rules rcf",
    "baliza rules nec-1997 asfa-acknowledge",
    "baliza rules overspeed",
    "baliza rules ours.yaml",
  ],
  options(command) {
    command
      .addOption(new Option("--lang <language>", "of titles and explanations").choices(["en", "es"]).default("en"))
      .option("--json", "print the result as JSON");
  },
  async run(context, { lang, json }, [first, second]) {
    const { describeRulebook, describeRule, RULEBOOK_IDS } = await import("../../rules/catalogue.ts");
    const { rulebooksText, rulebookText, ruleText } = await import("../rule-text.ts");
    const open = async (name: string) => {
      if (!/[/\\]|\.(ya?ml|json)$|^-$/i.test(name)) return describeRulebook(name);
      const { readArgument } = await import("../plain-files.ts");
      const { parseRulebook } = await import("../../ingest/reference/parse.ts");
      return describeRulebook(parseRulebook(...(await readArgument(context, name))), name);
    };
    const print = (data: unknown, text: string) => {
      context.out.write(json ? `${JSON.stringify(data, null, 2)}\n` : text);
      return 0;
    };

    const [rulebook, id] = !second && describeRule(first) ? [undefined, first] : [first, second];
    const books = await Promise.all((rulebook ? [rulebook] : RULEBOOK_IDS).map(open));
    if (!id) return print({ rulebooks: books }, rulebook ? rulebookText(books[0], lang) : rulebooksText(books, lang));
    const having = books
      .map((book) => ({ ...book, rules: book.rules.filter((rule) => rule.id === id) }))
      .filter(({ rules }) => rules.length > 0);
    if (having.length === 0)
      throw new InputError(
        phrase('{book} has no rule "{id}"', "{book} no tiene la regla «{id}»", { book: books[0].id, id }),
        phrase("`baliza rules {book}` lists those it has.", "`baliza rules {book}` muestra las que tiene.", {
          book: rulebook ?? "",
        }),
      );
    return print(
      { rulebooks: having },
      ruleText(
        having.map((book) => ({ book: book.id, rule: book.rules[0] })),
        lang,
      ),
    );
  },
});
