// Laid over each page of a document that is no longer in force.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#b01818")

#set document(title: data.word)
#set text(font: "Libertinus Serif", lang: data.language, fill: ink, hyphenate: false)
#set page(paper: "a4", margin: (x: 14mm, y: 5mm))

#align(center, text(9pt, weight: "bold", data.notice))
#place(center + horizon, context {
  let word = text(46pt, weight: "bold", fill: ink.transparentize(45%), data.word)
  // Left to itself, the frame would be no wider than the page.
  rotate(-52deg, box(width: measure(word).width + 15mm, stroke: 2.5pt + ink.transparentize(45%), inset: 7mm, radius: 3mm, word))
})
