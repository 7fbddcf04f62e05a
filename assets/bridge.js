// What only the browser can do: rewrite the address bar, save a file, and show that work is going on.
export function render({model}) {
  const bar = document.createElement("div")
  bar.style.cssText = "position: fixed; top: 0; left: 0; height: 4px; width: 0; z-index: 2000; background: #ffb000"

  function showBusy() {
    document.body.ariaBusy = model.busy
    bar.style.transition = model.busy ? "width 8s cubic-bezier(0, 0.8, 0.2, 1) 0.3s" : "none"
    bar.style.width = model.busy ? "95%" : "0"
  }
  function showAddress() {
    if (model.query !== null) history.replaceState(null, "", location.pathname + model.query)
  }

  model.on("busy", showBusy)
  model.on("query", showAddress)
  model.on("msg:custom", ({name, content}) => {
    const link = document.createElement("a")
    link.href = URL.createObjectURL(new Blob([content], {type: "application/octet-stream"}))
    link.download = name
    link.click()
    setTimeout(() => URL.revokeObjectURL(link.href), 60000)
  })
  model.address = location.origin + location.pathname
  showBusy()
  showAddress()
  return bar
}
