// Laid over a copy of a certificate: the state register's number, above each page and on the line left for it.
#let data = json(bytes(sys.inputs.data))

#set document(title: data.notice)
#set text(font: "Libertinus Serif", lang: data.language, hyphenate: false, number-type: "lining")

#for line in data.lines {
  page(paper: "a4", margin: 0pt, {
    place(top + center, dy: 7mm, text(9pt, weight: "bold", data.notice))
    if line != none {
      set text(line.size * 1pt, top-edge: "baseline")
      place(top + left, dx: line.x * 1pt, dy: line.y * 1pt, hide(line.label) + h(6mm) + strong(data.number))
    }
  })
}
