// A list across the page. All its words arrive as JSON strings, which Typst never reads as markup.
#let data = json(bytes(sys.inputs.data))

#set document(title: data.title)
#set text(font: "Libertinus Serif", size: 10pt, lang: data.language, hyphenate: false, number-type: "lining", number-width: "tabular")
#set par(leading: 0.45em)
#show regex("\S{28,}"): word => word.text.clusters().map(box).join()
#set page(
  paper: "a4", flipped: true,
  margin: (x: 12mm, top: 20mm, bottom: 16mm),
  footer: context {
    let numbers = data.page_words.replace("{page}", str(counter(page).get().first()))
    text(8pt, grid(columns: (1fr, auto), data.title, numbers.replace("{pages}", str(counter(page).final().first()))))
  },
)

#grid(columns: (1fr, auto), column-gutter: 8mm, data.laboratory, text(9pt, data.summary))
#block(above: 4mm, below: 4mm, text(14pt, weight: "bold", data.title))

#for each in data.tables {
  if each.title != "" { block(above: 7mm, below: 2.5mm, sticky: true, text(11.5pt, weight: "bold", each.title)) }
  set text(9pt * each.scale)
  set table.cell(breakable: each.rows.any(row => row.cells.any(cell => cell.len() > 600)))
  table(
    columns: each.widths.map(width => width * 1fr),
    inset: (x: 1.2mm, y: 1.3mm),
    stroke: 0.4pt + luma(110),
    align: (x, y) => horizon + if y == 0 or x in each.counts { center } else { left },
    fill: (x, y) => if y == 0 { luma(238) },
    table.header(..each.headings),
    ..each.rows.map(row => if row.is_struck { row.cells.map(strike) } else { row.cells }).flatten(),
  )
}
