// The browser's half of screen.py. An element's data-action and data-key say what to tell the server.
const CHUNK_BYTES = 2000000

function save({name, content}) {
  const link = document.createElement("a")
  link.href = URL.createObjectURL(new Blob([content], {type: "application/octet-stream"}))
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

// The clipboard API exists only on HTTPS and localhost, and a classroom often has neither.
function copy(field) {
  field.select()
  document.execCommand("copy")
}

// Calls `dropped` with the new place of a sensor on the plan view, in metres.
function drag(event, sensor, dropped) {
  const plan = sensor.ownerSVGElement, reach = Number(plan.dataset.reach), edge = plan.viewBox.baseVal.width / 2
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(reach * 1.5)))
  let place = null
  plan.setPointerCapture(event.pointerId)
  plan.onpointermove = ({clientX, clientY}) => {
    const point = new DOMPoint(clientX, clientY).matrixTransform(plan.getScreenCTM().inverse())
    const [x, y] = [point.x, point.y].map(value => Math.max(-edge, Math.min(edge, value)))
    sensor.setAttribute("transform", `translate(${x},${y})`)
    place = [x, -y].map(value => (value * reach / 100).toFixed(decimals)).join()
  }
  plan.onlostpointercapture = () => { plan.onpointermove = null; if (place) dropped(place) }
}

// Each figure is a layout root of its own. `views` holds those that are on the page.
async function placeFigures(views, figures, slotOf) {
  for (const [figure, view] of views) {
    if (figures.includes(figure) && view.el.parentNode == slotOf(figure) && view.el.isConnected) continue
    views.delete(figure)
    Bokeh.index.delete(view)
    view.remove()
  }
  for (const figure of figures.filter(figure => !views.has(figure) && slotOf(figure))) {
    const view = await Bokeh.require("core/build_views").build_view(figure, {parent: null})
    views.set(figure, view)
    Bokeh.index.add(view)
    if (slotOf(figure)) view.build(slotOf(figure))
  }
}

export function render({model, view, el: root}) {
  const views = new Map(), isCurrent = () => Number(state.heard) >= count
  let count = 0, state, typing, answered, placed, uploading = Promise.resolve(), placing = Promise.resolve()
  const listening = new Promise(resolve => model.listening ? resolve() : model.on("listening", resolve))
  const tell = message => listening.then(() => model.send_msg(message))

  function send(element, value = "", action = element.dataset.action) {
    document.body.ariaBusy = "true"
    tell({action, key: element.dataset.key ?? "", value, count: ++count})
  }

  // The server asks for each piece, so it can refuse an upload before any of it is sent.
  function upload(target, files) {
    const ask = message => new Promise(resolve => { answered = resolve; tell(message) })
    const whole = new Blob(files)
    document.body.ariaBusy = "true"
    uploading = uploading.then(async () => {
      let more = await ask({target, files: files.map(({name, size}) => [name, size])})
      for (let start = 0; more; start += CHUNK_BYTES) {
        const piece = await whole.slice(start, start + CHUNK_BYTES).arrayBuffer().catch(() => "")
        more = await ask({piece})
      }
    })
  }

  function placePlots() {
    const slotOf = plot => root.querySelector(`[data-plot="${plot.tags[0]}"]`)
    model.get_child("components").forEach((element, n) => {
      const slot = slotOf(model.components[n])
      if (slot && element && element.parentNode != slot) slot.replaceChildren(element)
    })
    placing = placing.then(() => placeFigures(views, model.figures, slotOf)).catch(reportError)
    const mine = placing.then(() => { if (placed == mine && isCurrent()) document.body.ariaBusy = state.busy })
    placed = mine
  }

  function draw() {
    const wanted = document.createElement("div")
    wanted.innerHTML = model.html
    const {query, theme} = state = {...wanted.firstElementChild.dataset}
    if (!isCurrent()) return  // it would undo what the visitor has done since
    const wasEditing = root.querySelector("#editor")
    morphChildren(root, wanted, typing)
    if (!wasEditing != !root.querySelector("#editor")) scrollTo(0, 0)
    placePlots()
    root.querySelector("dialog:not([open])")?.showModal()
    document.documentElement.style.colorScheme = theme
    if (query !== undefined && query != location.search) history.replaceState(null, "", location.pathname + query)
  }

  const listen = (type, handle) => root.addEventListener(type, event => handle(event.target, event), true)
  listen("click", target => {
    const button = target.closest("button")
    if (button?.dataset.copy) copy(root.querySelector(`#${button.dataset.copy}`))
    if (button?.dataset.browse) root.querySelector(`#${button.dataset.browse}`).click()
    if (button?.dataset.action) send(button, button.id == "share" ? location.origin + location.pathname : button.value)
  })
  listen("input", target => {
    typing = target
    if (target.type == "range") target.parentNode.querySelector("[type=text]").value = target.value
  })
  listen("focusout", () => { typing = null })
  listen("change", target => {
    typing = null
    if (target.type == "file") {
      if (target.files.length) upload(target.dataset.key, [...target.files])
      target.value = ""
    } else if (target.dataset.action) {
      send(target, target.type == "checkbox" ? (target.checked ? "on" : "off") : target.value)
    }
  })
  listen("toggle", target => { if (target.matches("details[data-action]")) send(target, target.open ? "on" : "off") })
  listen("close", target => send(target))
  listen("pointerdown", (target, event) => {
    const sensor = target.closest("g[data-action]")
    if (sensor) drag(event, sensor, place => send(sensor, place))
  })
  listen("dragover", (_, event) => { if (event.dataTransfer.types.includes("Files")) event.preventDefault() })
  listen("drop", (_, event) => {
    const input = root.querySelector("[type=file]"), files = [...event.dataTransfer.files]
    if (files.length) event.preventDefault()
    if (files.length && input) upload(input.dataset.key, files)
  })

  model.on("msg:custom", message => "more" in message ? answered?.(message.more) : save(message))
  model.on("html", draw)
  model.on(["figures", "components"], placePlots)
  view.model.document.on_event("connection_lost", () => { root.querySelector("#lost").hidden = false })
  document.getElementById("starting")?.remove()
  draw()
}
