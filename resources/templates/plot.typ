// A figure that app/documents/plotting.py has laid out. Places are shares of the frame, from its top left corner.

#let pen(it) = (paint: rgb(it.colour), thickness: 0.8pt, dash: it.dash, join: "round")

#let marker(it) = {
  let paint = rgb(it.colour)
  if it.is_hollow { square(size: 1.6mm, stroke: 0.6pt + paint) } else { circle(radius: 0.8mm, fill: paint, stroke: 0.3pt + white) }
}

#let swatch(it) = box(width: 6mm, height: 1.6mm, align(center + horizon, {
  if it.style == "points" { marker(it) }
  else if it.style == "tiles" { rect(width: 4mm, height: 1.6mm, fill: rgb(it.colour)) }
  else { line(length: 6mm, stroke: pen(it)) }
}))

#let plot(it) = {
  let (left-margin, height) = (it.margin_mm * 1mm, it.height_mm * 1mm)
  let width = it.width_mm * 1mm - left-margin - 3mm
  let at(x, y, body) = place(top + left, dx: x * width, dy: y * height, body)
  let faint = 0.3pt + luma(215)
  set text(8pt)
  let frame = box(width: width, height: height, {
    for (x, words) in it.x_ticks {
      at(x, 0, line(angle: 90deg, length: height, stroke: faint))
      at(x, 1, move(dx: -15mm, dy: 1.3mm, box(width: 30mm, align(center, words))))
    }
    for (y, words) in it.y_ticks {
      at(0, y, line(length: width, stroke: faint))
      at(0, y, move(dx: -31mm, dy: -0.9mm, box(width: 30mm, align(right, words))))
    }
    for series in it.series {
      if series.style == "tiles" {
        for (x, y, wide, high, colour) in series.marks {
          at(x, y, rect(width: wide * width, height: high * height, fill: rgb(colour), stroke: 0.3pt + if series.is_outlined { white } else { rgb(colour) }))
        }
      } else if series.style == "points" {
        for (x, y) in series.marks { at(x, y, move(dx: -0.8mm, dy: -0.8mm, marker(series))) }
      } else {
        let (first, ..rest) = series.marks.map(((x, y)) => (x * width, y * height))
        at(0, 0, curve(stroke: pen(series), curve.move(first), ..rest.map(each => curve.line(each))))
      }
    }
    at(0, 0, rect(width: width, height: height, stroke: 0.5pt))
    at(0, 0, move(dx: -left-margin, rotate(-90deg, reflow: true, box(width: height, align(center, it.y_label)))))
  })
  block(width: it.width_mm * 1mm, pad(left: left-margin, right: 3mm, align(center, {
    block(below: 2mm, text(9.5pt, weight: "bold", it.title))
    block(above: 0mm, below: 5mm, frame)
    block(above: 0mm, below: 2mm, it.x_label)
    it.series.filter(each => each.label != "").map(each => box(swatch(each) + h(1mm) + each.label)).join(h(4mm))
  })))
}
