// Changes the elements on the page to match new HTML. Whatever stays keeps its focus, its scroll and its plot.
function morph(node, wanted, typing) {
  if (node.nodeType != Node.ELEMENT_NODE) {
    if (node.nodeValue != wanted.nodeValue) node.nodeValue = wanted.nodeValue
    return
  }
  if (node.dataset.plot) return
  for (const {name} of [...node.attributes]) {
    if (!wanted.hasAttribute(name) && node.tagName != "DIALOG") node.removeAttribute(name)
  }
  for (const {name, value} of wanted.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value)
  const {value, checked} = wanted
  morphChildren(node, wanted, typing)
  if (node != typing && node.matches("input:not([type=file]), select, textarea")) {
    if (node.value != value) node.value = value
    node.checked = checked
  }
}

function morphChildren(parent, wanted, typing) {
  const alike = (a, b) => a.nodeName == b.nodeName && a.id == b.id
  const children = [...wanted.childNodes], ids = new Set(children.map(child => child.id))
  for (const old of [...parent.children]) if (old.id && !ids.has(old.id)) old.remove()
  let at = parent.firstChild
  for (const child of children) {
    let match = at
    while (child.id && match && !alike(match, child)) match = match.nextSibling
    if (match && alike(match, child)) {
      while (at != match) { const skipped = at; at = at.nextSibling; skipped.remove() }
      morph(match, child, typing)
      at = match.nextSibling
    } else {
      parent.insertBefore(child, at)
    }
  }
  while (at) { const extra = at; at = at.nextSibling; extra.remove() }
}
