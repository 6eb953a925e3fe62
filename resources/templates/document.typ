// Every document. All its words arrive as JSON strings, which Typst never reads as markup.
#import "blocks.typ": draw-block
#import "page.typ": page-foot, page-head, watermark

#let data = json(bytes(sys.inputs.data))
#let logo = if data.logo.len() > 0 { bytes(data.logo) }

#set document(title: data.title, author: data.author)
#set text(
  font: "Libertinus Serif", size: 10.5pt, lang: data.language,
  hyphenate: false, ligatures: false, overhang: false, number-type: "lining", number-width: "tabular",
)
#set par(leading: 0.5em, spacing: 0.7em)
// A word wider than its cell would run off the page; boxes let it break without gaining a character.
#show regex("\S{28,}"): word => word.text.clusters().map(box).join()

#for (index, leaf) in data.documents.enumerate() {
  let end = label("end-" + str(index))
  page(
    paper: "a4",
    margin: (left: 22mm, right: 14mm, top: 18mm, bottom: 22mm),
    header: page-head(leaf),
    footer: page-foot(leaf, data.page_words, end),
    background: watermark(leaf.watermark),
    {
      counter(page).update(1)
      for (place, each) in leaf.blocks.enumerate() {
        if each.kind == "side" and place > 0 { pagebreak() }
        draw-block(each, logo)
      }
      [#block(above: 3mm, width: 100%, align(center, text(8pt, leaf.end)))#end]
    },
  )
}
