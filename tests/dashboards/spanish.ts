/** Finds English words and code names in text that should be Spanish. */
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { CODE_CHANNELS, EVENTS } from "../../model/channels.ts";
import { RULE_SUMMARIES } from "../../rules/catalogue.ts";

const FOLDERS = ["model", "ingest", "rules", "store", "pipeline", "analytics", "dashboards"];
const LITERAL = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/.source;
const PHRASE = new RegExp(`\\b(?:phrase|t|rich)\\(\\s*(${LITERAL}),\\s*(${LITERAL})`, "g");

const bare = (literal) => literal.slice(1, -1).replace(/\{\w+\}|\\./g, " ");
const wordsOf = (text) => text.match(/\p{L}+/gu) ?? [];

/** Every sentence in the source, without its values. */
export const PHRASES = FOLDERS.flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => {
      const file = join(folder, name);
      return [...readFileSync(file, "utf8").matchAll(PHRASE)].map(([, en, es]) => ({
        file: file.replaceAll(sep, "/"),
        en: bare(en),
        es: bare(es),
      }));
    }),
);

/** These are English wherever they stand, even if one of our Spanish sentences holds them. */
const PLAIN_ENGLISH = `the and with without of for from is are was were not this that it its which cannot must should
  speed train line file row rows column run runs driver vehicle time limit brake track unknown true false yes undefined
  null open closed released emergency forward reverse shunting increasing decreasing generic acknowledge override on off`.split(
  /\s+/,
);

/** The English that Baliza speaks: the words of its English sentences and its codes, less those that its Spanish has too. */
const vocabulary = (texts) => new Set(texts.flatMap(wordsOf).map((word) => word.toLowerCase()));
const SPANISH = vocabulary([
  ...PHRASES.map(({ es }) => es),
  readFileSync("docs/primer-dia.md", "utf8"),
  "mar may ago dic sur once red fin has",
]);
const CODES = [...Object.values(CODE_CHANNELS).flat(), ...Object.keys(EVENTS)].filter((code) => /^[a-z]+$/.test(code));
const OURS = [...vocabulary([...PHRASES.map(({ en }) => en), ...CODES])].filter(
  (word) => word.length > 2 && !SPANISH.has(word),
);
const ENGLISH = new Set([...PLAIN_ENGLISH, ...OURS]);

const RULE_IDS = RULE_SUMMARIES.map(({ id }) => id).filter((id) => id.includes("-"));
const CODE_NAME = new RegExp(
  [
    /(?<![\w-])--[a-z][\w-]+/,
    /\b[A-Za-z]+(?:_[a-z]+)+\b/,
    /`[^`]+`/,
    /\bbaliza (?:load|ingest|demo|serve|check|import|recheck|inspect)\b/,
    /\{\w+\}/,
  ]
    .map(({ source }) => source)
    .concat(RULE_IDS.map((id) => `\\b${id}\\b`))
    .join("|"),
  "g",
);

/** A user's own words are given in quotes, and so are left out, as are the names of files, zones and sites. */
const NOT_OURS =
  /«[^»]*»|"[^"\n]*"|[\w./-]+\.(?:csv|xlsx|json|ya?ml|zip|txt|pdf)\b|\b[A-Z]\w+\/[A-Z][\w /-]+|https?:\S+|JSON Lines|Open\w+/g;

export function notSpanish(text) {
  const ours = text.replace(NOT_OURS, " ");
  const english = wordsOf(ours.replace(CODE_NAME, " ")).filter(
    (word) => word !== word.toUpperCase() && ENGLISH.has(word.toLowerCase()),
  );
  return [...new Set([...(ours.match(CODE_NAME) ?? []), ...english])];
}

/** Each line that is at fault, after what is wrong in it. */
export function faultsIn(texts) {
  const lines = [...new Set(texts.flatMap((text) => text.split(/[\n\t]/)))];
  return lines.flatMap((line) =>
    notSpanish(line).length > 0 ? `${notSpanish(line).join(", ")}: ${line.trim().slice(0, 160)}` : [],
  );
}
