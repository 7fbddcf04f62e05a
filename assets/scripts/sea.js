// The sea from above: a sum of equal waves [kx, ky, omega, phase], with crests light and troughs dark.
const COLUMNS = 160, ROWS = 100, ZOOM = 4, FRAME_MS = 50

// cos(a + b) splits into a part along x and a part along y, which saves nearly all the trigonometry.
function prepare({waves, width}) {
  const cell = width / COLUMNS
  const along = (k, f) => Float32Array.from({length: COLUMNS}, (_, i) => f(k * (i - COLUMNS / 2) * cell))
  return waves.map(([kx, ky, omega, phase]) => (
    {cos: along(kx, Math.cos), sin: along(kx, Math.sin), perRow: ky * cell, omega, phase}
  ))
}

function paint(image, waves, seconds) {
  const row = new Float32Array(COLUMNS), gain = 0.5 / Math.sqrt(waves.length / 2)
  for (let j = 0; j < ROWS; j++) {
    row.fill(0)
    for (const {cos, sin, perRow, omega, phase} of waves) {
      const b = perRow * (ROWS / 2 - j) - omega * seconds + phase, cosB = Math.cos(b), sinB = Math.sin(b)
      for (let i = 0; i < COLUMNS; i++) row[i] += cos[i] * cosB - sin[i] * sinB
    }
    for (let i = 0; i < COLUMNS; i++) {
      const h = Math.tanh(row[i] * gain), at = 4 * (j * COLUMNS + i)
      image.data[at] = 45 + 90 * h + 70 * h * h
      image.data[at + 1] = 130 + 95 * h + 15 * h * h
      image.data[at + 2] = 180 + 85 * h - 10 * h * h
      image.data[at + 3] = 255
    }
  }
}

function annotate(pen, {width, sensors}) {
  const w = COLUMNS * ZOOM, h = ROWS * ZOOM, perMetre = w / width
  const bar = Number((width / 5).toPrecision(1))
  pen.fillStyle = "#000a"
  pen.fillRect(0, h - 34, w, 34)
  pen.fillStyle = "white"
  pen.font = "18px sans-serif"
  pen.fillRect(12, h - 19, bar * perMetre, 4)
  pen.fillText(`${bar} m`, 20 + bar * perMetre, h - 11)
  pen.fillText("↑ North", w - 82, h - 11)
  pen.fillStyle = "#ffb000"
  for (const [x, y] of sensors) {
    pen.beginPath()
    pen.arc(w / 2 + x * perMetre, h / 2 - y * perMetre, 5, 0, 2 * Math.PI)
    pen.fill()
    pen.stroke()
  }
}

export function render({model}) {
  const box = document.createElement("div")
  box.style.cssText = "position: relative; max-width: 640px"
  box.innerHTML = `
    <canvas width=${COLUMNS * ZOOM} height=${ROWS * ZOOM} role=img aria-label="The moving sea surface from above"
      style="width: 100%; display: block; border-radius: 6px"></canvas>
    <button style="position: absolute; top: 8px; right: 8px; font: inherit"></button>`
  const [canvas, button] = box.children, pen = canvas.getContext("2d")
  const small = Object.assign(document.createElement("canvas"), {width: COLUMNS, height: ROWS})
  const image = new ImageData(COLUMNS, ROWS)
  let waves = [], seconds = 0, seen = false, playing = !matchMedia("(prefers-reduced-motion: reduce)").matches

  function draw() {
    button.textContent = playing ? "Pause" : "Play"
    if (!waves.length) return
    paint(image, waves, seconds)
    small.getContext("2d").putImageData(image, 0, 0)
    pen.drawImage(small, 0, 0, canvas.width, canvas.height)
    annotate(pen, model.scene)
  }
  function load() {
    waves = model.scene.waves ? prepare(model.scene) : []
    draw()
  }

  const timer = setInterval(() => {
    if (playing && seen && !document.hidden) { seconds += FRAME_MS / 1000; draw() }
  }, FRAME_MS)
  const watcher = new IntersectionObserver(entries => { seen = entries.at(-1).isIntersecting })
  watcher.observe(canvas)
  button.onclick = () => { playing = !playing; draw() }
  model.on("scene", load)
  model.on("remove", () => { clearInterval(timer); watcher.disconnect() })
  load()
  return box
}
