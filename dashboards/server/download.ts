import { extname } from "node:path";
import { Readable } from "node:stream";
import { BYTE_ORDER_MARK, csvLine } from "../../analytics/export/csv.ts";

const TYPES: Record<string, string> = {
  ".csv": "text/csv; charset=utf-8",
  ".json": "application/json",
  ".pdf": "application/pdf",
  ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  ".zip": "application/zip",
};

/** Always an attachment, so that nothing a user stored is ever shown as a page of this site. */
export function download(name: string, content: Uint8Array | AsyncIterable<Uint8Array>, type?: string): Response {
  const base = name.split(/[\\/]/).pop() || "download";
  const encoded = Buffer.from(base).toString("hex").replace(/../g, "%$&");
  const disposition = `attachment; filename="${base.replace(/[^\w.-]/g, "_")}"`;
  const body = content instanceof Uint8Array ? content : Readable.toWeb(Readable.from(content));
  return new Response(body as BodyInit, {
    headers: {
      "content-type": type ?? TYPES[extname(base)] ?? "application/octet-stream",
      "content-disposition": /[^\w.-]/.test(base) ? `${disposition}; filename*=UTF-8''${encoded}` : disposition,
    },
  });
}

/** Written as the batches come, so that an export of any length takes little memory. */
export function csvDownload<T>(
  name: string,
  headings: readonly string[],
  batches: AsyncIterable<T[]> | Iterable<T[]>,
  cellsOf: (item: T) => unknown[],
): Response {
  async function* lines(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(BYTE_ORDER_MARK + csvLine(headings));
    for await (const batch of batches) yield Buffer.from(batch.map((item) => csvLine(cellsOf(item))).join(""));
  }
  return download(name, lines());
}
