// The look of the PDF. Titles come in as data, so no name can act as markup.
#let (title, subtitle) = (sys.inputs.title, sys.inputs.subtitle)
#let book = sys.inputs.book == "true"
#let ink = rgb("#0b4a78")
#let plate(name, caption) = block(
  sticky: true, above: 1.2em, width: 100%, align(center, image(name, width: 85%, alt: caption)),
)
// What belongs together moves to the next page whole, unless it is too tall for that.
#let together(body) = layout(room => block(
  width: 100%,
  breakable: measure(body, width: room.width).height > 0.9 * room.height,
  body,
))
#let slider-values(values) = align(center, text(8.5pt, fill: luma(90), values))
#let horizontalrule = line(length: 100%, stroke: 0.4pt)

#set document(title: title)
#set page(paper: "a4", margin: (x: 2.4cm, y: 2.3cm), footer: context {
  if not book or here().page() > 1 {
    set text(8.5pt, fill: luma(90))
    grid(columns: (1fr, auto), gutter: 1em, subtitle, counter(page).display())
  }
})
#set text(font: ("Libertinus Serif", "DejaVu Serif", "DejaVu Sans"), size: 10.5pt, lang: "en")
#set par(justify: true)
#set smartquote(enabled: true)
#show raw: set text(size: 8.3pt)
#show raw.where(block: true): block.with(fill: luma(246), inset: 7pt, width: 100%, breakable: false)
#show heading: set text(fill: ink)
#show heading: set par(justify: false)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): it => {
  if book { pagebreak(weak: true) }
  text(1.15em, it)
}
#show quote: it => block(inset: (left: 1em, y: 0.3em), stroke: (left: 1.5pt + luma(200)), it.body)
#show figure: set block(breakable: true)
#set table(stroke: (_, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(200) }))
#show table: set text(size: 9.3pt)
#show table: set par(justify: false)
#set table.cell(breakable: false)
#show table.cell.where(y: 0): strong
// A short table is kept whole.
#show table: it => block(breakable: it.children.len() > 60, it)
// An equation that is too wide for the page is scaled down to fit.
#show math.equation.where(block: true): it => layout(room => {
  let wide = measure(it).width
  if wide > room.width { scale(room.width / wide * 100%, reflow: true, box(width: wide, it)) } else { it }
})

#if book {
  v(2.5cm)
  text(30pt, fill: ink, weight: "bold", title)
  parbreak()
  text(14pt, subtitle)
  v(2cm)
  show heading.where(level: 1): it => text(15pt, fill: ink, it.body)
  set outline.entry(fill: repeat(gap: 0.4em)[.])
  show outline.entry: set block(above: 1.1em)
  outline(title: [Contents], depth: 1)
}

