// Laid over each page of a document that is no longer in force.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#b01818")

#set document(title: data.word)
#set text(font: "Libertinus Serif", lang: data.language, fill: ink, hyphenate: false)
#set page(paper: "a4", margin: (x: 14mm, y: 5mm))

#align(center, text(9pt, weight: "bold", data.notice))
#place(center + horizon, rotate(-52deg, box(
  stroke: 2.5pt + ink.transparentize(45%), inset: 7mm, radius: 3mm,
  text(54pt, weight: "bold", fill: ink.transparentize(45%), data.word),
)))
