// A form to fill in by hand. All its words arrive as JSON strings, which Typst never reads as markup.
#let data = json(bytes(sys.inputs.data))

#set document(title: data.title)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.language, hyphenate: false, number-type: "lining")
#show regex("\S{24,}"): word => word.text.clusters().map(box).join()
#set page(
  paper: "a4",
  margin: (left: 22mm, right: 14mm, top: 16mm, bottom: 20mm),
  footer: context {
    let numbers = data.page_words.replace("{page}", str(counter(page).get().first()))
    text(8pt, grid(columns: (1fr, auto), data.title, numbers.replace("{pages}", str(counter(page).final().first()))))
  },
)

#text(14pt, weight: "bold", data.title)

#data.standard

#grid(
  columns: (1fr, 1fr), column-gutter: 8mm, row-gutter: 4.5mm,
  ..data.lines.map(((name, value)) => grid(
    columns: (auto, 1fr), column-gutter: 2mm, align: bottom,
    name, box(width: 100%, stroke: (bottom: 0.4pt), outset: (bottom: 1mm), value + " "),
  )),
)

#for each in data.tables {
  block(breakable: each.rows.len() > 12, above: 6mm, {
    if each.title != "" { block(below: 2mm, text(weight: "bold", each.title)) }
    table(
      columns: each.headings.map(_ => 1fr), stroke: 0.4pt, align: center + horizon,
      inset: (x, y) => (x: 1.5mm, y: if y == 0 { 1.6mm } else { 2.6mm }),
      table.header(..each.headings.map(words => text(9pt, words))),
      ..each.rows.flatten().map(cell => if cell == "" { hide("0") } else { cell }),
    )
  })
}
