import { NodeCompiler } from "@myriaddreamin/typst-ts-node-compiler";
import { type PlotOptions, plot } from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Language } from "../../model/phrase.ts";
import { FONT, TEMPLATE } from "./template.ts";

export interface PdfColumn {
  title: string;
  numeric?: boolean;
  /** Its share of the width that is left. Without it, as wide as its text. */
  share?: number;
}

export type Block =
  | { kind: "heading"; text: string; level?: 1 | 2 }
  /** One that `leads` stays on the page of what follows it. */
  | { kind: "paragraph" | "note"; text: string; leads?: boolean }
  | { kind: "list"; items: string[] }
  /** Labels and values: `facts` one under another, `figures` large and side by side. */
  | { kind: "facts" | "figures"; items: [label: string, value: string][] }
  | { kind: "table"; columns: PdfColumn[]; rows: string[][]; unbroken?: boolean }
  /** Stacked, and kept on one page. Make them `CHART_WIDTH` wide. */
  | { kind: "charts"; charts: PlotOptions[] }
  /** Room to write by hand. */
  | { kind: "ruled"; lines: number }
  /** A box for each person to sign in, side by side. */
  | { kind: "signatures"; roles: string[]; caption: string }
  | { kind: "page-break" };

export interface PdfDocument {
  language: Language;
  title: string;
  subtitle: string;
  footer: string;
  /** A warning at the top of every page, such as that the data is simulated. */
  banner?: string;
  blocks: Block[];
}

export const CHART_WIDTH = 640;

/** Neither XML nor a font has a place for control characters. */
const printable = (text: string): string => text.replace(/(?!\n)[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");

function svgOf(options: PlotOptions): string {
  const { document } = parseHTML("<!doctype html><html></html>");
  const svg = plot({ ...options, document });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("font-family", FONT);
  // Labels repeat users' text in attributes, which linkedom does not escape as XML needs.
  for (const node of [svg, ...svg.querySelectorAll("[aria-label]")]) node.removeAttribute("aria-label");
  for (const node of svg.querySelectorAll("style, title")) node.remove();
  return svg.toString().replaceAll("&nbsp;", "&#160;");
}

let compiler: NodeCompiler | undefined;

export function pdfOf(document: PdfDocument, createdAt: Date): Uint8Array {
  const blocks = document.blocks.map((block) =>
    block.kind === "charts" ? { kind: block.kind, svgs: block.charts.map(svgOf) } : block,
  );
  const json = JSON.stringify({ ...document, blocks }, (_key, value) =>
    typeof value === "string" ? printable(value) : value,
  );
  compiler ??= NodeCompiler.create();
  const compiled = compiler.compile({ mainFileContent: TEMPLATE, inputs: { document: json } });
  try {
    const { result } = compiled;
    if (!result)
      throw new Error(`The PDF could not be laid out: ${JSON.stringify(compiled.takeError()?.shortDiagnostics)}`);
    return compiler.pdf(result, { creationTimestamp: Math.floor(createdAt.getTime() / 1000) });
  } finally {
    compiler.evictCache(0);
  }
}
