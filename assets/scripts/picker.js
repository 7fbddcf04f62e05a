// A button that picks files. frame.js sends them, so that an upload outlasts a change of page.
export function render({model, el}) {
  el.innerHTML = `<button></button><input type="file" multiple hidden>`
  const [button, input] = el.children
  button.textContent = input.ariaLabel = model.label
  button.classList.toggle("primary", model.primary)
  button.onclick = () => input.click()
  input.onchange = () => {
    const detail = {target: model.target, files: [...input.files]}
    if (detail.files.length) dispatchEvent(new CustomEvent("seaspec-upload", {detail}))
    input.value = ""
  }
}
