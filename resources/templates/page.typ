// What stands on every page: the marks, the document's name, the software and the page's number.

#let page-head(leaf) = align(center, text(9pt, weight: "bold", fill: rgb("#a01818"), leaf.marks.join(linebreak())))

#let page-foot(leaf, words, end) = context {
  let last = counter(page).at(query(end).first().location()).first()
  let numbers = words.replace("{page}", str(counter(page).get().first())).replace("{pages}", str(last))
  set text(8pt)
  line(length: 100%, stroke: 0.4pt)
  v(-1mm)
  grid(columns: (1fr, auto), column-gutter: 6mm, row-gutter: 1.4mm, leaf.name, numbers, leaf.software)
}

#let watermark(word) = if word != "" {
  rotate(-52deg, box(text(64pt, weight: "bold", fill: luma(236), word)))
}
