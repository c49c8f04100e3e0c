import { isUtf8 } from "node:buffer";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { MAX_TEXT_BYTES, tooLarge } from "../limits.ts";

const SAMPLE_BYTES = 4096;
/** Bytes 0x80 to 0x9F. Some versions of Node decode Windows-1252 as Latin-1, which lacks them. */
const WINDOWS_1252 = "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";

function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const size = Math.min(bytes.length, 64);
  const zeros = [0, 0];
  for (let i = 0; i < size; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (zeros[1] > size / 3 && zeros[0] === 0) return "utf-16le";
  return zeros[0] > size / 3 && zeros[1] === 0 ? "utf-16be" : undefined;
}

function decode(bytes: Buffer, file: string): { text: Buffer; encoding: string } {
  const order = utf16Order(bytes);
  if (!order && isUtf8(bytes)) return { text: bytes, encoding: "UTF-8" };
  if (bytes.length > MAX_TEXT_BYTES)
    throw tooLarge(phrase("a file that is not UTF-8", "un fichero que no está en UTF-8"), MAX_TEXT_BYTES, { file });
  if (order) return { text: Buffer.from(new TextDecoder(order).decode(bytes)), encoding: "UTF-16" };
  const latin = bytes.toString("latin1");
  // A letter as UTF-8 writes it: the file is UTF-8 with a damaged byte, and its headings must keep their accents.
  if (/^\xef\xbb\xbf|\xc3[\x81-\xbc]/.test(latin)) return { text: bytes, encoding: "UTF-8" };
  const text = latin.replace(/[\x80-\x9f]/g, (letter) => WINDOWS_1252[letter.charCodeAt(0) - 0x80]);
  return { text: Buffer.from(text), encoding: "Windows-1252" };
}

function isBinary(text: Buffer): boolean {
  const size = Math.min(text.length, SAMPLE_BYTES);
  let controls = 0;
  for (let i = 0; i < size; i++) if (text[i] < 9 || (text[i] > 13 && text[i] < 26)) controls++;
  return controls > size / 25;
}

/** Text in any encoding we read as UTF-8, with no byte-order mark, and with a line feed in every line end. */
export function toUtf8(bytes: Buffer, file: string): { text: Buffer; encoding: string } {
  let { text, encoding } = decode(bytes, file);
  let [start, end] = [0, text.length];
  while (text[start] === 0xef && text[start + 1] === 0xbb && text[start + 2] === 0xbf) start += 3;
  // A power cut leaves zeros, and DOS an end-of-file mark.
  while (end > start && (text[end - 1] === 0 || text[end - 1] === 0x1a)) end--;
  text = text.subarray(start, end);
  if (isBinary(text)) {
    throw new InputError(
      phrase("this is neither text nor a format that Baliza reads", "no es texto ni un formato que Baliza lea"),
      phrase(
        "Export it from the recorder's own program as CSV or as a workbook.",
        "Expórtelo desde el programa del registrador como CSV o como libro de Excel.",
      ),
      { file },
    );
  }
  const head = text.subarray(0, SAMPLE_BYTES);
  const firstReturn = head.indexOf(13);
  if (firstReturn >= 0 && !head.includes(13, head.indexOf(10) + 1 || head.length) && !head.includes("\r\n")) {
    text = Buffer.from(text.map((byte) => (byte === 13 ? 10 : byte)));
  }
  return { text, encoding };
}
