// The body of a Bokeh hover formatter: `format` names the row, and `meaning` comes from raster.py.
const meaning = source.data.meaning[0]
const m = meaning instanceof Map ? Object.fromEntries(meaning) : meaning
if (format == "Density") {
  if (value == 0) return "not analysed"
  const level = (value - 1) / m.steps
  const density = m.log ? m.bottom * (m.top / m.bottom) ** level : m.bottom + level * (m.top - m.bottom)
  return `${m.log && level == 0 ? "under " : ""}${density.toPrecision(2)} m²/Hz/°`
}
let {x: freq, y: angle} = special_vars
if (m.radius) {
  const {x, y} = special_vars, r = Math.hypot(x, y)
  if (r > 1) return "–"
  freq = {frequency: r * m.high, period: m.low / r, log: m.low * (m.high / m.low) ** r}[m.radius]
  angle = (m.compass ? Math.atan2(x, y) : Math.atan2(y, x)) * 180 / Math.PI
}
if (format == "Frequency") return `${freq.toPrecision(3)} Hz`
if (format == "Period") return `${(1 / freq).toPrecision(3)} s`
return `${m.word} ${Math.round(m.compass ? (angle + 360) % 360 : angle)}°`
