// The browser's half of components/sensors.py. On the plan, 100 units are `reach` metres.
const EDGE = 125
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

function drawPlan(plan, {reach, north, places}) {
  plan.innerHTML = `
    <path stroke="#888" d="M-100,0H100M0,-100V100M100,-4v8M-4,-100h8"/>
    <text x="122" y="18" text-anchor="end">x = ${reach} m</text><text x="8" y="-106">y = ${reach} m</text>
    <g transform="translate(-95,-95) rotate(${north})">
      <path d="M0,-10L6,12L0,7L-6,12Z"/><text y="-14" text-anchor="middle">N</text>
    </g>` + places.map(([x, y, rows]) => `
    <g class="sensor" data-rows="${rows}" transform="translate(${100 * x / reach},${-100 * y / reach})">
      <circle r="11"/><text y="4" text-anchor="middle">${rows[0] + 1}${rows.length > 1 ? "+" : ""}</text>
    </g>`).join("")
}

// Calls `dropped` with the new place of a sensor, in metres.
function drag(event, sensor, reach, dropped) {
  const plan = sensor.ownerSVGElement, decimals = Math.max(0, 2 - Math.floor(Math.log10(reach * 1.5)))
  let place = null
  plan.setPointerCapture(event.pointerId)
  plan.onpointermove = ({clientX, clientY}) => {
    const point = new DOMPoint(clientX, clientY).matrixTransform(plan.getScreenCTM().inverse())
    const [x, y] = [point.x, point.y].map(value => Math.max(-EDGE, Math.min(EDGE, value)))
    sensor.setAttribute("transform", `translate(${x},${y})`)
    place = [x, -y].map(value => Number((value * reach / 100).toFixed(decimals)))
  }
  plan.onlostpointercapture = () => { plan.onpointermove = null; if (place) dropped(place) }
}

function makeRow(model, cells, row) {
  const fields = cells.map(({key, name, heading, options}) => {
    const choices = (options ?? []).map(([text, value]) => new Option(text, value))
    const field = options ? make("select", {}, ...choices) : make("input", {type: "text", maxLength: 30})
    field.ariaLabel = `${name} of sensor ${row + 1}`
    field.oninput = () => { field.isTyping = true }
    field.onchange = () => { field.isTyping = false; model.send_msg({row, key, text: field.value}) }
    const cell = make("td", {}, field)
    cell.dataset.label = heading
    return cell
  })
  const remove = make("button", {ariaLabel: `Remove sensor ${row + 1}`, onclick: () => model.send_msg({remove: row})}, "✕")
  return make("tr", {}, make("th", {}, row + 1), ...fields, make("td", {}, remove))
}

export function render({model, el}) {
  el.innerHTML = `
    <svg viewBox="${-EDGE} ${-EDGE} ${2 * EDGE} ${2 * EDGE}" role="img" aria-label="Plan view"></svg>
    <div class="scroll">
      <table><thead></thead><tbody></tbody></table>
      <button>Add a sensor</button><small>For a sensor that rides the waves, the height is “surface”.</small>
    </div>`
  const [plan, head, body, add] = ["svg", "thead", "tbody", "button"].map(tag => el.querySelector(tag))

  // A row is made again only if its fields have changed, so that the focus stays where it is.
  function show() {
    const {rows, is_full} = model.sheet
    drawPlan(plan, model.sheet)
    add.disabled = is_full
    head.replaceChildren(make("tr", {}, make("td"), ...(rows[0] ?? []).map(({heading}) => make("th", {}, heading))))
    while (body.rows.length > rows.length) body.deleteRow(-1)
    rows.forEach((cells, n) => {
      const shape = JSON.stringify(cells.map(({key, options}) => [key, options]))
      const row = body.rows[n] ?? body.insertRow()
      if (row.shape != shape) row.replaceWith(Object.assign(makeRow(model, cells, n), {shape}))
      body.rows[n].querySelectorAll("input, select").forEach((field, m) => {
        if (!field.isTyping) field.value = cells[m].text
      })
    })
  }
  add.onclick = () => model.send_msg({add: true})
  plan.onpointerdown = event => {
    const sensor = event.target.closest(".sensor"), moved = sensor?.dataset.rows.split(",").map(Number)
    if (sensor) drag(event, sensor, model.sheet.reach, place => model.send_msg({moved, place}))
  }
  model.on("sheet", show)
  show()
}
