import { getDocumentProxy } from "unpdf";

/** A PDF's text, one line for each line of print, with a form feed after each page. */
export async function pdfText(bytes) {
  const pdf = await getDocumentProxy(Uint8Array.from(bytes));
  let text = "";
  for (let number = 1; number <= pdf.numPages; number++) {
    const { items } = await (await pdf.getPage(number)).getTextContent();
    let [lineY, endX] = [undefined, 0];
    for (const { str, transform, width } of items.filter((item) => item.str)) {
      const [x, y] = transform.slice(4);
      if (lineY !== undefined) text += Math.abs(y - lineY) > 4 ? "\n" : x - endX > 1 ? " " : "";
      text += str;
      [lineY, endX] = [y, x + width];
    }
    text += "\n\f";
  }
  return text;
}
