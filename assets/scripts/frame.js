// The browser's half of components/frame.py.
const LAYOUT = `
  <div id="top"><h1>seaspec</h1></div>
  <div id="body">
    <aside aria-label="Settings"><button id="unfold" aria-expanded="false"></button><div></div></aside>
    <main></main>
  </div>
  <div id="arrival" class="notice" role="status" hidden>Uploading <progress></progress></div>
  <div id="notice" class="notice" hidden><div></div><button aria-label="Dismiss">✕</button></div>
  <dialog aria-label="Share this analysis"><div></div><form method="dialog"><button>Close</button></form></dialog>`

// The server asks for each piece, so it can refuse an upload before any of it is sent.
function acceptUploads(model, box) {
  const count = detail => dispatchEvent(new CustomEvent("seaspec-sending", {detail}))
  let queue = Promise.resolve(), answered
  const ask = message => new Promise(resolve => { answered = resolve; model.send_msg(message) })
  model.on("receipt", () => answered?.(model.receipt.more))

  async function send(target, files) {
    const whole = new Blob(files)
    let more = await ask({target, files: files.map(({name, size}) => [name, size])})
    for (let start = 0; more; start += model.chunk_bytes) {
      box.hidden = false
      box.lastChild.value = start / whole.size
      more = await ask({piece: await whole.slice(start, start + model.chunk_bytes).arrayBuffer().catch(() => "")})
    }
    box.hidden = true
  }
  function upload(target, files) {
    count(1)
    queue = queue.then(() => send(target, files)).finally(() => count(-1))
  }
  addEventListener("seaspec-upload", ({detail}) => upload(detail.target, detail.files))
  addEventListener("dragover", event => event.dataTransfer.types.includes("Files") && event.preventDefault())
  addEventListener("drop", event => {
    if (!event.dataTransfer.files.length) return
    event.preventDefault()
    upload("", [...event.dataTransfer.files])
  })
}

function save(model) {
  if (!model.file) return
  const href = URL.createObjectURL(new Blob([model.file.content], {type: "application/octet-stream"}))
  Object.assign(document.createElement("a"), {href, download: model.file.name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
  setTimeout(() => { model.file = null }) // so that the server lets go of it
}

// The clipboard API exists only on HTTPS and localhost, and a classroom often has neither.
function copy(event) {
  const [button] = event.composedPath()
  if (!button.matches?.(".copyable button")) return
  button.previousElementSibling.select()
  document.execCommand("copy")
}

export function render({model}) {
  const app = Object.assign(document.createElement("div"), {id: "app", innerHTML: LAYOUT})
  const find = selector => app.querySelector(selector)
  const follow = (names, show) => { model.on(names, show); show() }
  const [unfold, notice, dialog] = ["#unfold", "#notice", "dialog"].map(find)
  find("#top").append(...model.get_child("bar"))
  app.append(model.get_child("status"))
  unfold.before(model.get_child("lead"))
  unfold.nextSibling.append(model.get_child("sidebar"))
  find("main").append(model.get_child("main"))
  dialog.firstChild.append(model.get_child("dialog"))

  follow("dark", () => { document.documentElement.style.colorScheme = model.dark ? "dark" : "light" })
  follow("sidebar_title", () => { unfold.textContent = model.sidebar_title })
  follow(["notice", "is_error"], () => {
    Object.assign(notice, {hidden: !model.notice, role: model.is_error ? "alert" : "status"})
    notice.firstChild.textContent = model.notice
  })
  model.on("scene", () => scrollTo(0, 0))
  model.on("file", () => save(model))
  model.on("dialogs", () => dialog.showModal())
  unfold.onclick = () => { unfold.ariaExpanded = unfold.ariaExpanded != "true" }
  notice.lastChild.onclick = () => model.send_msg({dismiss: true})
  app.onclick = copy
  model.address = location.origin + location.pathname
  acceptUploads(model, find("#arrival"))
  return app
}
