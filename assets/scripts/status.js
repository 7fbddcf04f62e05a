// The browser's half of Status, in components/frame.py.
const POLL_MS = 20, MOST_POLLS = 150 // for new plots to be painted
const BUILD_MS = 10000 // at most, for new views to be made; until then the old ones count as finished
const pause = ms => new Promise(resolve => setTimeout(resolve, ms))

// Whether an event of the Bokeh document is something that the visitor did to a widget.
function isRequest(event) {
  if (event.events) return event.events.some(isRequest)
  const names = ["button_click", "data_event", "tap"]
  return event.sync && (["value", "active"].includes(event.attr) || names.includes(event.msg_data?.event_name))
}

// The page is busy from a request until the server has answered it and the answer is painted.
export function render({model, view}) {
  const bar = Object.assign(document.createElement("div"), {id: "working"})
  let turn = 0, uploads = 0
  async function show() {
    const mine = ++turn, busy = model.busy || model.drawn < model.asked || uploads > 0
    if (!busy) await Promise.race([pause(POLL_MS).then(() => view.root.ready).catch(() => {}), pause(BUILD_MS)])
    for (let polls = 0; !busy && (polls < 1 || !view.root.has_finished()) && polls < MOST_POLLS; polls++) {
      await pause(POLL_MS)
    }
    if (mine == turn) document.body.ariaBusy = bar.classList.toggle("busy", busy)
  }
  const address = () => model.query === null || history.replaceState(null, "", location.pathname + model.query)
  view.model.document.on_change(event => isRequest(event) && queueMicrotask(() => { model.asked += 1 }))
  addEventListener("seaspec-sending", ({detail}) => { uploads += detail; show() })
  model.on(["busy", "asked", "drawn"], show)
  model.on("query", address)
  address()
  show()
  return bar
}
