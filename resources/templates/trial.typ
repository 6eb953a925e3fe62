// Tries whether some characters, or a picture, can go into a PDF/A.
#let data = json(bytes(sys.inputs.data))
#set text(font: "Libertinus Serif")
#for each in data.characters [#each #strong(each) ]
#if data.picture.len() > 0 { image(bytes(data.picture), width: 26mm) }
