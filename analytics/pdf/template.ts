import { COLOUR } from "../charts/theme.ts";

/** Typst has it built in, so a page looks the same on any machine. */
export const FONT = "Libertinus Serif";

/** Lays out a `PdfDocument`. All of its text arrives as JSON strings, which Typst never reads as markup. */
export const TEMPLATE = `
#let doc = json(bytes(sys.inputs.document))
#let (ink, muted, rule, accent, alert) = (${[COLOUR.ink, COLOUR.muted, COLOUR.grid, COLOUR.accent, COLOUR.violation].map((colour) => `rgb("${colour}")`).join(", ")})
#set document(title: doc.title, author: "Baliza")
#set text(font: "${FONT}", size: 10.5pt, fill: ink, lang: doc.language, number-type: "lining")
#show "km/h": box
#set par(leading: 0.55em)
#set page(paper: "a4", margin: (x: 18mm, top: 20mm, bottom: 22mm),
  header: if "banner" in doc { align(right, text(9pt, fill: alert, weight: "bold", doc.banner)) },
  footer: context text(8.5pt, fill: muted, grid(columns: (1fr, auto), column-gutter: 1em, doc.footer, counter(page).display("1 / 1", both: true))))
#show heading.where(level: 1): it => block(above: 1.5em, below: 0.8em, sticky: true, text(13.5pt, fill: accent, it.body))
#show heading.where(level: 2): it => block(above: 1.2em, below: 0.6em, sticky: true, text(11pt, it.body))

#text(21pt, weight: "bold", doc.title)
#v(-0.9em)
#text(12pt, fill: muted, doc.subtitle)

#for b in doc.blocks {
  if b.kind == "heading" { heading(level: b.at("level", default: 1), b.text) }
  else if b.kind == "paragraph" { block(sticky: b.at("leads", default: false), par(b.text)) }
  else if b.kind == "note" { block(width: 100%, inset: 8pt, fill: rule.lighten(50%), stroke: (left: 2pt + accent), text(9.5pt, b.text)) }
  else if b.kind == "list" { list(..b.items) }
  else if b.kind == "facts" {
    grid(columns: (auto, 1fr), column-gutter: 1.2em, row-gutter: 0.6em, ..b.items.map(((label, value)) => (text(fill: muted, label), value)).flatten())
  }
  else if b.kind == "figures" {
    block(above: 1.3em, grid(columns: b.items.map(_ => 1fr), column-gutter: 1em,
      ..b.items.map(((label, value)) => [#text(19pt, weight: "bold", value) \\ #text(9.5pt, fill: muted, label)])))
  }
  else if b.kind == "charts" {
    block(breakable: false, stack(..b.svgs.map(svg => image(bytes(svg), format: "svg", width: 100%))))
  }
  else if b.kind == "table" {
    set text(9pt)
    block(breakable: not b.at("unbroken", default: false), table(
      columns: b.columns.map(c => if "share" in c { c.share * 1fr } else { auto }),
      align: (x, y) => (if b.columns.at(x).at("numeric", default: false) { right } else { left }) + (if y == 0 { bottom } else { top }),
      stroke: (x, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.4pt + rule }),
      inset: (x: 4pt, y: 4.5pt),
      table.header(..b.columns.map(c => text(weight: "bold", c.title))),
      ..b.rows.flatten().map(cell => table.cell(breakable: false, cell))))
  }
  else if b.kind == "ruled" {
    block(breakable: false, sticky: true, for _ in range(b.lines) { block(spacing: 0pt, width: 100%, height: 8mm, stroke: (bottom: 0.4pt + muted)) })
  }
  else if b.kind == "signatures" {
    block(above: 1.6em, breakable: false, grid(columns: b.roles.map(_ => 1fr), column-gutter: 1.2em,
      ..b.roles.map(role => block(width: 100%, height: 27mm, inset: 7pt, stroke: 0.5pt + muted,
        [#text(weight: "bold", role) #place(bottom, text(8.5pt, fill: muted, b.caption))]))))
  }
  else if b.kind == "page-break" { pagebreak(weak: true) }
}
`;
