import { SaxesParser } from "saxes";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { atLine } from "../cells/words.ts";
import { EXPORT_AGAIN } from "../limits.ts";

const DEEPEST = 100;

/** Names come without their prefix, so `gx:Track` is `Track`. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  /** `text` is what stood in the element after its last child, trimmed. */
  close?(name: string, text: string): void;
}

/** Visits each element in order. No entity that the file declares is expanded, and nothing is fetched. */
export function walkXml(xml: string, file: string, { open, close }: XmlVisitor): void {
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let [text, depth] = ["", 0];
  const refuse = (error: unknown): never => {
    const cause = messageOf(error).replace(/^[\d:]+ |\.$/g, "");
    const problem = phrase("the XML is damaged ({cause})", "el XML está dañado", { cause });
    throw new InputError(problem, EXPORT_AGAIN, { file, at: atLine(parser.line) });
  };
  const gather = (part: string): void => {
    text += part;
  };
  parser.on("error", refuse);
  parser.on("text", gather);
  parser.on("cdata", gather);
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > DEEPEST) refuse(`it nests over ${DEEPEST} deep`);
    text = "";
    open?.(local(name), attributes as Record<string, string>);
  });
  parser.on("closetag", ({ name }) => {
    close?.(local(name), text.trim());
    text = "";
    depth--;
  });
  parser.write(xml.trimStart()).close();
}
