// Sets the blocks of fatigue/reports/pdf/blocks.py. Strings are only ever shown, never evaluated.
#let data = json(bytes(sys.inputs.data))
#let (ink, muted, faint) = (rgb("#1d2733"), rgb("#566371"), rgb("#d5dbe1"))
#let tones = (warning: rgb("#b88a00"), error: rgb("#b92d2d"), success: rgb("#2e7d5b"))

#set document(title: data.title + " · " + data.subtitle)
#set text(
  font: ("Libertinus Serif", "New Computer Modern Math", "DejaVu Sans Mono"),
  size: 10pt,
  fill: ink,
  lang: data.language,
  hyphenate: false,
  ligatures: false,
)
#set par(spacing: 0.9em, leading: 0.55em)
#let shortened(string) = {
  let letters = string.clusters()
  if letters.len() > 70 { letters.slice(0, 69).join() + "…" } else { string }
}
#set page(
  paper: "a4",
  margin: (x: 19mm, top: 22mm, bottom: 20mm),
  header: context grid(
    columns: (1fr, auto),
    gutter: 1em,
    text(8.5pt, muted, if data.pages_before + here().page() > 1 { shortened(data.title) }),
    text(8.5pt, tones.error, weight: "bold", upper(data.marks.join(" · ", default: ""))),
  ),
  footer: context text(8.5pt, muted)[
    #data.footer #h(1fr) #(data.pages_before + here().page()) / #if data.pages == none { counter(page).final().first() } else { data.pages }
  ],
)
// A long code or checksum may break anywhere, so that it stays in its cell.
#show regex("\S{28,}"): word => word.text.clusters().map(box).join()
#show heading: set block(above: 1.3em, below: 0.7em)
#show heading.where(level: 1): set text(12.5pt)
#show heading.where(level: 1): set block(above: 1.6em)
#show heading.where(level: 2): set text(10.5pt)

#let dot(colour) = box(circle(radius: 0.3em, fill: rgb(colour)), baseline: 0.02em)
#let badge(b) = [#dot(b.colour) #b.text]

#let ruled(b) = {
  set text(8.5pt)
  table(
    columns: b.shares.map(share => calc.abs(share) * 1fr),
    align: b.shares.map(share => if share < 0 { right } else { left }),
    inset: (x: 3.5pt, y: 3.2pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt + ink } else { 0.3pt + faint }),
    table.header(..b.headings.map(strong)),
    ..b.rows.flatten().map(cell => if type(cell) == str { cell } else { badge(cell) }),
  )
}

#let pen(part) = (
  paint: rgb(part.colour),
  thickness: if part.dash == "dotted" { 0.8pt } else { 1.1pt },
  dash: part.dash,
  join: "round",
)

#let plot(p, height) = layout(size => {
  set text(7.5pt)
  let margin = 14mm
  let width = size.width - margin - 3mm
  let at((x, y)) = (x * width, (1 - y) * height)
  block(below: 6pt, text(9pt, strong(p.title)))
  block(width: 100%, height: height + 8.5mm, spacing: 0pt, {
    place(dx: margin, box(width: width, height: height, clip: true, stroke: 0.4pt + muted, {
      for (x, _) in p.x.ticks { place(line(start: at((x, 0)), end: at((x, 1)), stroke: 0.3pt + faint)) }
      for (y, _) in p.y.ticks { place(line(start: at((0, y)), end: at((1, y)), stroke: 0.3pt + faint)) }
      for bar in p.bars {
        let (x0, x1, y0, y1) = bar.box
        let corners = ((x0, y0), (x1, y0), (x1, y1), (x0, y1)).map(at)
        place(polygon(fill: rgb(bar.colour), stroke: 0.2pt + rgb(bar.colour), ..corners))
      }
      for each in p.lines {
        let (first, ..rest) = each.points.map(at)
        place(curve(stroke: pen(each), curve.move(first), ..rest.map(point => curve.line(point))))
      }
    }))
    for (x, label) in p.x.ticks {
      place(dx: margin + x * width - 8mm, dy: height + 1.3mm, box(width: 16mm, align(center, label)))
    }
    for (y, label) in p.y.ticks {
      place(dy: (1 - y) * height - 0.9mm, box(width: margin - 1mm, align(right, label)))
    }
    place(dx: margin, dy: height + 4.6mm, box(width: width, align(center, text(muted, p.x.title))))
    place(rotate(-90deg, reflow: true, box(width: height, align(center, text(muted, p.y.title)))))
  })
  pad(left: 4mm, p.key.map(part => box({
    if part.dash == "bar" { box(width: 6pt, height: 5pt, fill: rgb(part.colour)) } else {
      box(line(length: 11pt, stroke: pen(part)), baseline: -2pt)
    }
    [ #part.text]
  })).join([#h(0.6em) ]))
})

#let setters = (
  heading: b => {
    if b.new_page { pagebreak(weak: true) }
    heading(level: b.level, b.text)
  },
  paragraph: b => par(b.text),
  bullets: b => list(..b.items),
  table: ruled,
  notice: b => block(
    width: 100%,
    inset: (x: 8pt, y: 5.5pt),
    spacing: 5pt,
    fill: tones.at(b.tone).lighten(90%),
    stroke: 0.5pt + tones.at(b.tone),
    [#strong(b.title) #b.text],
  ),
  verdict: b => block(sticky: true, width: 100%, inset: (left: 10pt, y: 4pt), spacing: 10pt, stroke: (left: 3pt + rgb(b.colour)), {
    set par(spacing: 0.7em)
    par(text(13pt, strong(b.text)))
    for sentence in b.sentences { par(sentence) }
  }),
  figures: b => block(spacing: 12pt, grid(
    columns: (1fr,) * b.pairs.len(),
    inset: (y: 6pt),
    align: center,
    stroke: (y: 0.3pt + faint),
    ..b.pairs.map(((label, value)) => [#text(13pt, value) \ #text(8.5pt, muted, label)]),
  )),
  facts: b => {
    set text(8.5pt)
    for group in b.groups {
      let pair((label, value)) = (text(muted, label), value)
      let is-long((label, value)) = value.len() > 44 or group.pairs.len() == 1
      let short = group.pairs.filter(each => not is-long(each))
      let half = calc.ceil(short.len() / 2)
      block(above: 7pt, below: 2pt, sticky: true, strong(group.title))
      block(spacing: 2pt, table(
        columns: (1.25fr, 1fr, 1.25fr, 1fr),
        inset: (x: 3.5pt, y: 2.6pt),
        stroke: (y: 0.3pt + faint, x: none),
        ..range(half).map(n => pair(short.at(n)) + pair(short.at(n + half, default: ("", "")))).flatten(),
        ..group.pairs.filter(is-long).map(((label, value)) => (text(muted, label), table.cell(colspan: 3, value))).flatten(),
      ))
    }
  },
  plots: b => block(breakable: false, spacing: 10pt, grid(
    columns: (1fr,) * b.plots.len(),
    gutter: 4mm,
    ..b.plots.map(p => if p.kind == "table" { ruled(p) } else {
      plot(p, if b.plots.len() == 1 { 46mm } else { 33mm })
    }),
  )),
  signatures: b => {
    block(sticky: true, b.text)
    block(breakable: false, inset: (top: 11mm), grid(
      columns: (1fr,) * b.labels.len(),
      gutter: 6mm,
      ..b.labels.map(label => block(width: 100%, inset: (top: 3pt), stroke: (top: 0.5pt), text(8.5pt, muted, label))),
    ))
  },
)

// A long document is set in parts, and only the first has the title.
#if data.pages_before == 0 {
  block(below: 9pt, text(19pt, strong(data.title)))
  block(below: 12pt, text(11pt, muted, data.subtitle))
}
#for b in data.blocks { setters.at(b.kind)(b) }
