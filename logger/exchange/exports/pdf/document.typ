// Sets the blocks that blocks.py describes. Every text arrives as data, never as markup.
#let doc = json(bytes(sys.inputs.document))
#let ink = (
  good: rgb("#1b6b34"), bad: rgb("#b3261e"), open: rgb("#8a5a00"),
  data: rgb("#1f4e79"), faint: luma(150), plain: black, paper: white,
)
#let hairline = 0.3pt + luma(190)

// A word wider than its column may break anywhere.
#let wrapped(words, longest: 30) = if words.len() <= longest { words } else {
  show regex("\\S{" + str(longest + 1) + ",}"): word => {
    let parts = word.text.clusters().chunks(4).map(part => box(part.join())).join()
    if word.text.len() > 80 { parts } else { box(parts) }
  }
  words
}

#let fitted(words, size) = text(
  size: if words.clusters().len() > 45 { 7.5pt } else { size }, wrapped(words, longest: 16),
)

#let styled(cell, longest: 30) = if type(cell) == str { wrapped(cell, longest: longest) } else {
  if type(cell) == array { return cell.map(each => styled(each, longest: longest)).join[\ ] }
  text(
    fill: ink.at(cell.tone), weight: if cell.bold { "bold" } else { "regular" },
    wrapped(cell.text, longest: longest),
  )
}

#let facts(part) = table(
  columns: (part.label_width * 1mm, 1fr), stroke: (_, y) => if y > 0 { (top: hairline) },
  inset: (left: 0pt, right: 2pt, y: 2.3pt),
  ..part.rows.map(((label, value)) => (text(fill: luma(70), label), styled(value))).flatten(),
)

// An `ending` stays on one page with the table's last rows. A cell that cannot break spans them
// all, in a further column of no width.
#let rows(part, ending: none) = {
  set text(size: part.size * 1pt)
  set par(leading: 0.42em)
  let count = part.widths.len()
  let cells(row) = if row.len() == 1 {
    (table.cell(colspan: count, align: left, styled(row.first())),)
  } else {
    row.zip(part.widths).map(((cell, width)) => table.cell(
      breakable: part.breakable, styled(cell, longest: if width > 0 and width < 30 { 11 } else { 30 }),
    ))
  }
  let widths = part.widths.map(width => if width > 0 { width * 1mm } else { 1fr })
  let head = part.head.map(each => text(hyphenate: true, size: 0.94em, each))
  let body = part.rows.map(cells)
  if ending != none {
    let clamp = table.cell.with(inset: 0pt, stroke: none)
    let free = body.len() - part.kept
    widths.push(0pt)
    head.push(clamp[])
    for index in range(free) { body.at(index).push(clamp[]) }
    body.at(free).push(clamp(rowspan: part.kept + 1, breakable: false)[])
    body.push(table.cell(colspan: count, align: left, inset: (x: 0pt, top: 11pt, bottom: 0pt),
      stroke: (top: hairline, rest: none), { set text(size: 9pt); set par(leading: 0.5em); ending }))
  }
  table(
    columns: widths,
    align: (x, _) => (l: left, r: right).at(part.align.at(x, default: "l")),
    stroke: hairline, inset: (x: 2.2pt, y: 2.8pt),
    fill: (_, y) => if y == 0 { luma(236) },
    table.header(..head),
    ..body.flatten(),
  )
}

#let at(x, y, body, anchor) = place(dx: x * 1mm, dy: y * 1mm, box(width: 0pt, height: 0pt, {
  place(anchor, box(width: 120mm, align(anchor.x, body)))
}))

// All points are in mm from the top left corner of the frame.
#let plot(part) = {
  set text(size: 7pt)
  let (width, height) = (part.width, part.height)
  let draw(lines, stroke) = place(curve(stroke: stroke, ..lines.map(line => (
    curve.move((line.first().at(0) * 1mm, line.first().at(1) * 1mm)),
    ..line.slice(1).map(((x, y)) => curve.line((x * 1mm, y * 1mm))),
  )).flatten()))
  pad(left: part.margin * 1mm, top: 1mm, bottom: if part.x.ticks == () { 3mm } else { 7.5mm }, box(width: width * 1mm, height: height * 1mm, {
    draw(
      part.x.ticks.map(((x, _)) => ((x, 0), (x, height)))
        + part.y.ticks.map(((y, _)) => ((0, y), (width, y))),
      0.25pt + luma(215),
    )
    place(rect(width: 100%, height: 100%, stroke: 0.4pt + luma(110)))
    for (x, label) in part.x.ticks { at(x, height + 1, label, top + center) }
    at(width / 2, height + if part.x.ticks == () { 1.2 } else { 4.4 }, part.x.title, top + center)
    if part.y.title != "" {
      for (y, label) in part.y.ticks { at(-1, y, label, horizon + right) }
      at(1.5 - part.margin, height / 2, rotate(-90deg, part.y.title), horizon + center)
    }
    for pen in part.strokes {
      draw(pen.lines, (
        paint: ink.at(pen.tone), thickness: pen.thickness * 1mm, join: "round",
        cap: if pen.dashed { "butt" } else { "round" }, dash: if pen.dashed { "dashed" },
      ))
    }
    for (x, y, label) in part.labels { at(x, y, styled(label), bottom + center) }
  }))
}

#let signatures(part) = grid(
  columns: (1fr,) * part.roles.len(), column-gutter: 7mm,
  ..part.roles.map(role => {
    v(14mm)
    block(width: 100%, stroke: (top: 0.5pt), inset: (top: 3pt))[
      #role \ #text(size: 7pt, fill: luma(70), part.hint)
    ]
  }),
)

#let banner(part) = block(
  width: 100%, inset: 7pt, fill: ink.at(part.tone).lighten(93%),
  stroke: (left: 3pt + ink.at(part.tone)),
  {
    text(size: 13pt, weight: "bold", fill: ink.at(part.tone), wrapped(part.headline))
    for line in part.lines [\ #styled(line)]
  },
)

#let blocks(parts) = for part in parts {
  let kind = part.kind
  if kind == "heading" { heading(part.text) }
  else if kind == "text" { par(styled(part.text)) }
  else if kind == "note" { block(text(size: 7.5pt, fill: luma(60), styled(part.text))) }
  else if kind == "together" { block(breakable: false, width: 100%, above: 11pt, blocks(part.blocks)) }
  else if kind == "sticky" { block(sticky: true, width: 100%, above: 11pt, blocks(part.blocks)) }
  else if "ending" in part { rows(part, ending: blocks(part.ending)) }
  else if kind == "beside" {
    block(above: 9pt, grid(
      columns: part.widths.map(width => width * 1fr), column-gutter: part.gutter * 1mm,
      ..part.columns.map(blocks),
    ))
  } else {
    (facts: facts, table: rows, plot: plot, signatures: signatures, banner: banner).at(kind)(part)
  }
}

#set document(title: doc.title + " " + doc.subject, author: doc.firm)
#set text(
  font: ("Libertinus Serif", "DejaVu Sans Mono"), size: 9pt, lang: doc.language,
  ligatures: false, number-width: "tabular",
)
#set par(leading: 0.5em, spacing: 6pt)
#show heading: it => block(above: 11pt, below: 4pt, sticky: true, text(size: 10.5pt, fill: ink.data, it.body))
#set page(
  paper: "a4", flipped: doc.landscape,
  margin: if doc.landscape { (x: 12mm, top: 24mm, bottom: 17mm) } else {
    (left: 20mm, right: 14mm, top: 25mm, bottom: 18mm)
  },
  header-ascent: 3mm,
  header: block(stroke: (bottom: 0.6pt + ink.data), inset: (bottom: 4pt), grid(
    columns: (auto, 3fr, if doc.firm == "" { 0mm } else { 2fr }, auto),
    align: (bottom + left, bottom + left, bottom + right, bottom),
    text(size: 14pt, weight: "bold", doc.title),
    pad(x: 3mm, fitted(doc.subject, 10pt)),
    fitted(doc.firm, 9pt),
    if doc.logo != none {
      h(3mm)
      let logo = bytes(doc.logo)
      context {
        let size = measure(image(logo, height: 11mm))
        box(image(logo, width: calc.min(size.width, 35mm)))
      }
    },
  )),
  footer: context {
    set text(size: 7.5pt)
    let number = str(counter(page).get().first() + doc.pages_before)
    let total = str(if doc.pages == none { counter(page).final().first() } else { doc.pages })
    grid(
      columns: (1fr, auto), column-gutter: 5mm,
      doc.footer.map(styled).join(" · "), doc.page_of.replace("{page}", number).replace("{pages}", total),
    )
  },
  foreground: if doc.stamp != none {
    rotate(-30deg, text(size: 80pt, weight: "bold", fill: ink.bad.transparentize(91%), doc.stamp))
  },
)
#blocks(doc.blocks)
