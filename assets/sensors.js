// A plan view on which sensors are dragged, beside a table in which they are typed.
// Users' text only ever becomes a text node or a value, never markup.
const SIZE = 260, REACH = 105, SVG = "http://www.w3.org/2000/svg"

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value
    else node.setAttribute(name, value)
  }
  node.append(...children)
  return node
}
const tag = (name, attributes = {}, ...children) => fill(document.createElement(name), attributes, children)
const shape = (name, attributes = {}, ...children) => fill(document.createElementNS(SVG, name), attributes, children)

export function render({model}) {
  const plan = shape("svg", {viewBox: `${-SIZE / 2} ${-SIZE / 2} ${SIZE} ${SIZE}`, "aria-label": "Plan view"})
  const table = tag("table"), add = tag("button", {onclick: addSensor}, "Add a sensor")
  let sensors = [], metres = 1

  const commit = () => { model.sensors = sensors.map(sensor => ({...sensor})) }

  function addSensor() {
    const unused = model.columns.find(([column]) => !sensors.some(sensor => sensor.column === column))
    const x = Math.max(0, ...sensors.map(sensor => sensor.x ?? 0)) + metres / 2
    sensors.push(model.columns.length
      ? {column: (unused ?? model.columns[0])[0], type: "elev", z: "surface"}
      : {type: "elev", z: "surface", ...sensors.at(-1), x, y: 0})
    commit()
  }

  function drawPlan() {
    const at = value => (Number(value) || 0) * REACH / metres, places = new Map()
    sensors.forEach((sensor, n) => {
      const key = `${at(sensor.x)},${-at(sensor.y)}`
      places.set(key, [...places.get(key) ?? [], n])
    })
    plan.replaceChildren(
      shape("path", {class: "axis", d: `M${-REACH},0H${REACH}M0,${-REACH}V${REACH}M${REACH},-4v8M-4,${-REACH}h8`}),
      shape("text", {x: REACH + 22, y: 18, "text-anchor": "end"}, `x = ${metres} m`),
      shape("text", {x: 8, y: -REACH - 8}, `y = ${metres} m`),
      shape("g", {transform: `translate(${-REACH + 5},${-REACH + 5}) rotate(${90 - model.xaxisdir})`},
        shape("path", {class: "north", d: "M0,-10L6,12L0,7L-6,12Z"}),
        shape("text", {y: -14, "text-anchor": "middle"}, "N")),
      ...[...places].map(([place, group]) => shape(
        "g", {class: "sensor", transform: `translate(${place})`, onpointerdown: event => drag(event, group)},
        shape("circle", {r: 11}),
        shape("text", {y: 4, "text-anchor": "middle"}, `${group[0] + 1}${group.length > 1 ? "+" : ""}`),
        shape("title", {}, `Sensor ${group.map(n => n + 1).join(", ")}`))),
    )
  }

  // Sensors at one place are one instrument, and move together.
  function drag(event, group) {
    plan.setPointerCapture(event.pointerId)
    plan.onpointermove = ({clientX, clientY}) => {
      const point = new DOMPoint(clientX, clientY).matrixTransform(plan.getScreenCTM().inverse())
      const decimals = Math.max(0, 2 - Math.floor(Math.log10(metres * 1.5)))
      const snap = value => Number((Math.max(-SIZE / 2, Math.min(SIZE / 2, value)) * metres / REACH).toFixed(decimals))
      for (const n of group) Object.assign(sensors[n], {x: snap(point.x), y: snap(-point.y)})
      drawPlan()
    }
    plan.onlostpointercapture = () => { plan.onpointermove = null; commit() }
  }

  function cell(n, key, label, options) {
    const sensor = sensors[n], attributes = {"aria-label": `${label} of sensor ${n + 1}`}
    const field = options
      ? tag("select", attributes, ...options.map(([, text]) => tag("option", {}, text)))
      : tag("input", {...attributes, inputmode: key == "z" ? "text" : "decimal", maxlength: 20})
    if (options) field.selectedIndex = Math.max(0, options.findIndex(([value]) => value === sensor[key]))
    else field.value = sensor[key] ?? ""
    field.onchange = () => {
      const typed = field.value.trim(), number = Number(typed.replace(",", "."))
      const value = options ? options[field.selectedIndex][0] : typed && Number.isFinite(number) ? number : typed
      if (value === "") delete sensor[key]
      else sensor[key] = value
      if (key == "type") {
        for (const stale of ["unit", "absolute"]) delete sensor[stale]
        if (!model.types[value].submerged) sensor.z = "surface"
        else if (model.columns.length && sensor.z == "surface") delete sensor.z
      }
      setTimeout(commit)  // once the focus has moved on, so that it can be put back there
    }
    return tag("td", {}, field)
  }

  function drawTable() {
    const types = Object.entries(model.types).map(([name, {label}]) => [name, `${name}: ${label}`])
    const units = ({type}) => [["", "as in the file"], ...model.types[type].units.map(unit => [unit, unit])]
    const ofFile = model.columns.length > 0
    const fields = [
      ...ofFile ? [["column", "Column", () => model.columns]] : [],
      ["type", "Type", () => types], ["x", "x (m)"], ["y", "y (m)"], ["z", "Above bed (m)"],
      ...ofFile ? [["unit", "Unit", units], ["scale", "Multiply by"]] : [],
    ]
    const focused = table.getRootNode().activeElement?.ariaLabel
    table.replaceChildren(
      tag("tr", {}, tag("td"), ...fields.map(([, label]) => tag("th", {}, label))),
      ...sensors.map((sensor, n) => tag("tr", {},
        tag("th", {}, `${n + 1}`),
        ...fields.map(([key, label, options]) => cell(n, key, label, options?.(sensor))),
        tag("td", {}, tag("button", {
          "aria-label": `Remove sensor ${n + 1}`, onclick: () => { sensors.splice(n, 1); commit() },
        }, "✕")))),
    )
    for (const field of table.querySelectorAll("[aria-label]")) if (field.ariaLabel == focused) field.select?.() ?? field.focus()
    add.disabled = sensors.length >= model.most
  }

  function draw() {
    sensors = model.sensors.map(sensor => ({...sensor}))
    const furthest = Math.max(0, ...sensors.flatMap(({x, y}) => [x, y].map(value => Math.abs(value) || 0))) || 4
    const decade = 10 ** Math.floor(Math.log10(furthest))
    metres = Number(([2, 5, 10, 20].find(step => step * decade >= furthest * 1.1) * decade).toPrecision(1))
    drawPlan()
    drawTable()
  }

  model.on(["sensors", "columns", "xaxisdir"], draw)
  draw()
  return tag("div", {class: "editor"}, plan, tag("div", {class: "scroll"}, table, add))
}
