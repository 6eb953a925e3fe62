// One function for each kind of block that app/documents/blocks.py makes.
#import "plot.typ": plot

#let rule = 0.4pt + luma(60)
#let whole-ordinals(body) = { show regex("\\d-го"): box; body } // «2-го» never breaks at its hyphen
#let hint(words) = align(center, text(7pt, words))

// Text on a line with a hint beneath, as on a printed form. With no text, the line is there to write on.
#let on-line(value, caption, centred: false, lines: 1) = {
  let written = if value == "" { range(lines).map(line => v(if line == 0 { 0.66em } else { 4mm })) } else { (value,) }
  grid(
    columns: 1fr, align: if centred { center } else { left },
    ..written.map(each => grid.cell(stroke: (bottom: rule), inset: (top: 1mm, bottom: 1.2mm, x: 1mm), each)),
    ..if caption != "" { (grid.cell(inset: (top: 0.9mm), hint(caption)),) },
  )
}

#let letterhead(it, logo) = block(below: 4mm, {
  let words = {
    on-line(if it.name == "" { "" } else { strong(it.name) }, it.name_hint, centred: true)
    for each in it.lines { block(above: 1.8mm, width: 100%, align(center, text(9pt, each))) }
  }
  if logo == none { words } else {
    grid(columns: (26mm, 1fr), column-gutter: 4mm, align: horizon, image(logo, width: 26mm, height: 18mm, fit: "contain"), words)
  }
})

#let title(it, logo) = block(above: 6mm, below: 4mm, width: 100%, sticky: true, align(center, {
  text(15pt, weight: "bold", it.text)
  if it.number != none {
    block(above: 3mm, text(13pt, weight: "bold", {
      it.number_sign + " "
      if it.number == "" { box(width: 45mm, stroke: (bottom: rule)) } else { it.number }
    }))
  }
  for each in it.lines { block(above: 2.5mm, each) }
}))

#let section(it, logo) = block(above: 5.5mm, below: 2.5mm, sticky: true, text(11.5pt, weight: "bold", it.text))

#let entry(it, logo) = block(above: 2.6mm, below: 0mm, breakable: it.value.len() > 600, grid(
  columns: (auto, 1fr), column-gutter: 2mm,
  pad(top: 1mm, it.label),
  whole-ordinals(on-line(if it.is_strong and it.value != "" { strong(it.value) } else { it.value }, it.hint, lines: it.lines)),
))

#let fields(it, logo) = block(above: 2.5mm, below: 3mm, {
  set text(if it.columns > 1 { 9pt } else { 10pt })
  let cells = it.rows.map(((label, value)) => (
    label,
    if value == "" { grid.cell(stroke: (bottom: rule), hide("0")) } else { value },
  ))
  let height = calc.ceil(cells.len() / it.columns)
  let halves = cells.chunks(height).map(half => grid(
    columns: if it.columns > 1 { (3fr, 2fr) } else { (1fr, 1fr) },
    inset: (y: 1.1mm, right: 2mm), stroke: (bottom: 0.3pt + luma(205)), ..half.flatten(),
  ))
  grid(columns: (1fr,) * it.columns, column-gutter: 6mm, ..halves)
})

#let paragraph(it, logo) = block(above: 2.5mm, below: 2.5mm, width: 100%, {
  if it.style == "verdict" { pad(y: 2.5mm, align(center, text(11.5pt, weight: "bold", it.text))) }
  else if it.style == "note" { text(9pt, it.text) }
  else { it.text }
})

#let cell-table(it) = table(
  columns: it.widths.map(share => share * 1fr),
  inset: (x: 1.2mm, y: 1.1mm),
  stroke: rule,
  align: (x, y) => horizon + if y == 0 or it.centred.at(x) { center } else { left },
  fill: (x, y) => if y == 0 { luma(238) },
  table.header(..it.headings),
  ..it.rows.enumerate().map(((y, row)) => if y < it.rows.len() - it.totals { row } else { row.map(strong) }).flatten(),
)

// A piece of a very long table. Typst takes some 25 kB for a cell, so here each column is one cell, with a line for a row.
#let ledger(it) = {
  let columns = it.widths.map(share => share * 1fr)
  let pitch = 1.35em
  // The wide margins keep a line from ever wrapping, which would shift the rest of its column.
  let lines(x) = pad(x: -80mm, align(center, it.rows.map(row => row.at(x)).join("\n")))
  set block(spacing: 0pt)
  cell-table(it + (rows: ()))
  set text(top-edge: 0.98em, bottom-edge: -0.37em)
  set par(leading: 0pt)
  block(width: 100%, {
    for y in range(1, it.rows.len()) { place(dy: y * pitch, line(length: 100%, stroke: rule)) }
    grid(columns: columns, rows: it.rows.len() * pitch, stroke: rule, ..range(columns.len()).map(lines))
  })
}

#let one-table(it) = if it.is_ledger { ledger(it) } else { cell-table(it) }

#let tables(it, logo) = {
  set text(9pt * it.scale)
  let columns = it.shares.map(share => share * 1fr)
  if it.titles.any(((words, _)) => words != "") {
    block(above: 4mm, below: 1.8mm, sticky: true, grid(
      columns: columns, column-gutter: 4mm, align: bottom,
      ..it.titles.map(((words, span)) => grid.cell(colspan: span, text(9.5pt * it.scale, weight: "bold", words))),
    ))
  }
  block(above: 1.8mm, below: 3mm, breakable: it.is_breakable, {
    if it.tables.len() == 1 { one-table(it.tables.first()) }
    else { grid(columns: columns, column-gutter: 4mm, ..it.tables.map(one-table)) }
  })
}

#let figures(it, logo) = block(above: 4mm, below: 3mm, breakable: false, width: 100%, align(center, grid(
  columns: it.plots.len(), column-gutter: 4mm, align: bottom, ..it.plots.map(plot),
)))

#let signatures(it, logo) = block(above: 7mm, breakable: false, sticky: true, {
  let people = grid(
    columns: (if it.hints.at(0) == "" { auto } else { 1.25fr }, 0.8fr, 1.1fr), column-gutter: 3mm, row-gutter: 4mm, align: bottom,
    ..it.people.map(((post, name)) => (
      if it.hints.at(0) == "" { pad(bottom: 3.7mm, post) } else { on-line(post, it.hints.at(0), centred: true) },
      on-line("", it.hints.at(1)),
      on-line(name, it.hints.at(2), centred: true),
    )).flatten(),
  )
  if it.seal.len() == 0 { people } else {
    let place-for-seal = rect(
      width: 40mm, height: 32mm, stroke: (paint: luma(110), thickness: 0.4pt, dash: "dashed"),
      align(center + horizon, text(8pt, fill: luma(80), it.seal.join(parbreak()))),
    )
    grid(columns: (auto, 1fr), column-gutter: 5mm, align: horizon, place-for-seal, people)
  }
})

#let kinds = (
  letterhead: letterhead, title: title, section: section, entry: entry, fields: fields, paragraph: paragraph,
  tables: tables, figures: figures, signatures: signatures,
)

// One side of a sheet shrinks a little rather than leave its signatures alone on another page.
#let fit-side(body) = layout(page => {
  let room = page.height - 8mm // the document's end may follow
  let fits(share) = share * measure(body, width: page.width / share).height <= room
  let share = (1, 0.96, 0.92, 0.88, 0.84, 0.8).find(fits)
  if share in (1, none) { body } else { scale(share * 100%, reflow: true, block(width: page.width / share, body)) }
})

#let draw-block(it, logo) = {
  let inner() = it.blocks.map(each => draw-block(each, logo)).join()
  if it.kind == "side" { fit-side(inner()) }
  else if it.kind == "together" { block(above: 5mm, breakable: false, sticky: true, inner()) }
  else { kinds.at(it.kind)(it, logo) }
}
