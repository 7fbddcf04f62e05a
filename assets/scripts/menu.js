// A button that opens a list of buttons.
export function render({model, el}) {
  el.innerHTML = `<button class="opener" popovertarget="exports"></button><div id="exports" popover></div>`
  const [opener, list] = el.children
  function show() {
    Object.assign(opener, {textContent: model.label, disabled: !model.items.length})
    list.replaceChildren(...model.items.map(textContent => {
      const onclick = () => { list.hidePopover(); model.value = textContent }
      return Object.assign(document.createElement("button"), {textContent, onclick})
    }))
  }
  model.on("items", show)
  show()
}
