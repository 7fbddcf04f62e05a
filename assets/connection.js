// Connects the page to its session on the server, and brings it back after a cut.
//
// It comes back by reloading onto the same session. Bokeh's own reconnect gives up after half a minute, and
// cannot tell a session that waited from a new one after a restart.
const CONNECTED_POLL_MS = 15000 // a cut can be silent, so the server is asked as well
const LOST_POLL_MS = 2000
const PATIENCE_MS = 15000
const RETURNING = "seaspec.returning" // in sessionStorage, from a page that was cut off to its reload
const LOST = "The connection to the server was lost. This page will reconnect by itself."
const RESTORED = "The server was restarted, or this page was offline for too long. Your settings are restored. " +
  "A file that you had uploaded and not shared must be uploaded again."
const UNREACHABLE = "This page cannot connect to the server. Reload it. If that does not help, " +
  "a proxy may be blocking its websocket."

const dashboard = document.getElementById("dashboard")
const banner = document.getElementById("connection")
let visit = JSON.parse(document.getElementById("visit").textContent)
let isCut = false // the websocket is known to be closed
let timer

function say(text) {
  banner.hidden = !text
  banner.querySelector("span").textContent = text
  banner.querySelector("button").hidden = text != RESTORED
  dashboard.inert = text == LOST // a change made meanwhile would never reach the server
}

// "connected", "awaited" or "gone", or null if the server cannot be reached.
async function presence({session}) {
  try {
    const answer = await fetch(`presence?session=${session}`, {signal: AbortSignal.timeout(PATIENCE_MS)})
    const word = await answer.text()
    return ["connected", "awaited", "gone"].includes(word) ? word : null // not a Wi-Fi's login page
  } catch {
    return null
  }
}

function watchIn(milliseconds) {
  clearTimeout(timer)
  timer = setTimeout(watch, milliseconds)
}

async function watch() {
  const word = await presence(visit)
  isCut ||= word == "awaited" || word == "gone"
  if (word && isCut) return location.reload()
  if (!word) say(LOST)
  else if (dashboard.inert) say("")
  watchIn(word ? CONNECTED_POLL_MS : LOST_POLL_MS)
}

function cut(milliseconds) {
  isCut = true
  say(LOST)
  watchIn(milliseconds)
}

// The visit that this tab was cut off from, if it is still at the same address.
function earlierVisit() {
  try {
    const earlier = JSON.parse(sessionStorage.getItem(RETURNING))
    sessionStorage.removeItem(RETURNING)
    return earlier?.address == location.href ? earlier : null
  } catch {
    return null // storage is switched off
  }
}

async function start() {
  const earlier = earlierVisit()
  if (earlier && await presence(earlier) == "gone") say(RESTORED)
  else if (earlier) visit = earlier
  const [views] = await Bokeh.embed.embed_items({}, [{token: visit.token, elementid: dashboard.id}])
  document.getElementById("starting")?.remove()
  if (!views) return earlier ? cut(LOST_POLL_MS) : say(UNREACHABLE)
  Bokeh.documents.at(-1).on_event("connection_lost", () => cut(0))
  for (const type of ["online", "offline", "pageshow"]) addEventListener(type, () => watchIn(0))
  watchIn(CONNECTED_POLL_MS)
}

addEventListener("pagehide", () => {
  if (isCut || dashboard.inert) sessionStorage.setItem(RETURNING, JSON.stringify({...visit, address: location.href}))
})
banner.querySelector("button").addEventListener("click", () => say(""))
start()
