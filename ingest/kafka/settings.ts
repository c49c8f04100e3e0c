/** The user's librdkafka settings. They come in a file, since a command line is seen by every user of the machine. */
import { readFileSync } from "node:fs";
import { InputError } from "../../model/errors.ts";
import { phrase, type Sentence } from "../../model/phrase.ts";

/** Changing these would lose messages or break the consumer group. */
const RESERVED =
  /^(bootstrap\.servers|metadata\.broker\.list|group\.(id|instance\.id|protocol)|enable\.(auto|partition|idem).*|auto\.(commit|offset).*|partition\.assignment\.strategy|(request\.required\.)?acks|transactional\.id|delivery\.report\.only\.error|.*_cb)$/;
const SECRET = /password|secret|passphrase|key\.pem|jaas|oauthbearer\.config/;

/** Lines of `name=value`, in which `${NAME}` is taken from the environment. No error quotes a value. */
export function readKafkaSettings(file: string, env: NodeJS.ProcessEnv = process.env): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const [index, line] of readFileSync(file, "utf8").split("\n").entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const refuse = (problem: Sentence, remedy: Sentence): never => {
      throw new InputError(problem, remedy, { file, at: phrase("line {line}", "línea {line}", { line: index + 1 }) });
    };
    const [, name, value] =
      /^([a-z][\w.]*)\s*=\s*(.*)$/.exec(line.trim()) ??
      refuse(phrase("not a setting", "no es un ajuste"), phrase("Write name=value.", "Escriba nombre=valor."));
    if (RESERVED.test(name)) {
      refuse(
        phrase("Baliza sets {name} itself", "Baliza fija {name} por sí misma", { name }),
        phrase("Remove the line.", "Quite la línea."),
      );
    }
    settings[name] = value.replace(
      /\$\{(\w+)\}/g,
      (_, variable) =>
        env[variable] ??
        refuse(
          phrase("the environment has no {variable}", "el entorno no tiene {variable}", { variable }),
          phrase("Set it.", "Defínala."),
        ),
    );
  }
  return settings;
}

/** Takes the secrets among `settings` out of a text. */
export function redactor(settings: Record<string, string>): (text: string) => string {
  const secrets = Object.entries(settings).flatMap(([name, value]) => (SECRET.test(name) && value ? value : []));
  return (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, "[secret]"), text);
}
