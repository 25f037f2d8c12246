// With its kernel gone, the page would take edits and go on showing the old verdict.
const kernel = JSON.parse(document.getElementById("jupyter-config-data").textContent).kernelId;
setInterval(async () => {
  const state = await fetch(`/api/kernels/${kernel}`).then((r) => r.json()).catch(() => null);
  // A kernel that has died is started again, but without our widgets.
  if (["dead", "restarting"].includes(state?.execution_state)) document.body.dataset.dead = "yes";
  document.body.classList.toggle("gb-lost", !state?.id || "dead" in document.body.dataset);
}, 1000);
