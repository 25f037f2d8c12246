// Shows the frame of a figure that belongs to its sliders' positions. See site_sliders.py.
function connectSliders(panel) {
  const frames = JSON.parse(panel.dataset.frames);
  const sliders = [...panel.querySelectorAll("input")];
  const image = panel.querySelector("img");

  function show() {
    let index = 0;
    for (const slider of sliders) {
      const values = JSON.parse(slider.dataset.values);
      const value = values[slider.valueAsNumber];
      slider.setAttribute("aria-valuetext", value);
      slider.nextElementSibling.textContent = value;
      index = index * values.length + slider.valueAsNumber;
    }
    const frame = frames[index];
    if (frame.file) image.src = frame.file;
    image.classList.toggle("impossible", !frame.file);
    panel.querySelector("output").textContent = frame.text;
  }

  panel.addEventListener("input", show);
  show();
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".sliders").forEach(connectSliders);
});
