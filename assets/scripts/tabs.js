// A row of tabs. Unlike Bokeh's, they have the roles that a screen reader looks for.
export function render({model}) {
  const list = Object.assign(document.createElement("nav"), {role: "tablist", ariaLabel: model.label})
  for (const [textContent, value] of model.options) {
    const onclick = () => { model.value = value }
    list.append(Object.assign(document.createElement("button"), {role: "tab", textContent, value, onclick}))
  }
  const show = () => { for (const tab of list.children) tab.ariaSelected = tab.value == model.value }
  model.on("value", show)
  show()
  return list
}
