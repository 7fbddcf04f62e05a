// Runs on a button's click. The clipboard API exists only on HTTPS and localhost; a classroom often has neither.
if (navigator.clipboard) {
  navigator.clipboard.writeText(source.value).catch(() => {})
} else {
  const write = event => { event.clipboardData.setData("text/plain", source.value); event.preventDefault() }
  document.addEventListener("copy", write, {once: true})
  document.execCommand("copy")
}
