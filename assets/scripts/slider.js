// A native slider beside a text field. Unlike Bokeh's, both have a name that a screen reader can give.
export function render({model, el}) {
  el.innerHTML = `<label for="text"></label><input id="text" type="text" maxlength="60" autocomplete="off"><input type="range">`
  const [label, text, range] = el.children
  function show() {
    const number = Number(model.value)
    label.textContent = range.ariaLabel = model.label
    text.value = model.value
    if (!Number.isFinite(number)) return
    Object.assign(range, {min: Math.min(model.start, number), max: Math.max(model.end, number), step: model.step})
    range.value = number
  }
  range.oninput = () => { text.value = range.value }
  range.onchange = text.onchange = () => { model.value = text.value }
  model.on(["value", "label", "start", "end"], show)
  show()
}
