// With its kernel gone, the page would take edits and go on showing the old verdict.
const kernel = JSON.parse(document.getElementById("jupyter-config-data").textContent).kernelId;
setInterval(async () => {
  const state = await fetch(`/api/kernels/${kernel}`).then((r) => r.json()).catch(() => null);
  // A kernel that has died is started again, but without our widgets.
  if (["dead", "restarting"].includes(state?.execution_state)) document.body.dataset.dead = "yes";
  document.body.classList.toggle("gb-lost", !state?.id || "dead" in document.body.dataset);
}, 1000);

let typed = 0;
addEventListener("input", () => (typed = Date.now()), true);

// A link follows the fields by way of the kernel, so a click straight after a key waits for it.
addEventListener("click", (event) => {
  const name = event.target.download, wait = typed + 1500 - Date.now();
  if (!name || wait <= 0) return;
  event.preventDefault();
  const same = () => [...document.links].find((link) => link.download === name);
  setTimeout(() => same()?.click(), wait + 10);
}, true);

// Voilà would end the kernel before the user has answered whether to leave.
addEventListener("beforeunload", (event) => {
  event.stopImmediatePropagation();
  if (typed) event.preventDefault();
}, true);
addEventListener("pagehide", () => {
  const query = new URLSearchParams(location.search);
  query.set("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
  navigator.sendBeacon(`/voila/api/shutdown/${kernel}?${query}`);
});
