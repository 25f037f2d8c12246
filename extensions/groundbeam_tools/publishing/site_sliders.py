"""A figure with sliders as HTML. sliders.js swaps its frames, so the page needs no kernel."""

import json
from html import escape
from pathlib import Path

import numpy as np

from groundbeam.display.frames import Control, Frames
from groundbeam_tools import files
from groundbeam_tools.publishing.flatten import fenced


def _slider(control: Control) -> str:
    values, start = control["values"], control["start"]
    return (
        f"<label><span>{escape(control['label'])}</span>"
        f'<input type="range" min="0" max="{len(values) - 1}" value="{start}" autocomplete="off" '
        f'data-values="{escape(json.dumps(values))}">'
        f'<span aria-hidden="true">{escape(values[start])}</span></label>'
    )


def write_figure(folder: Path, name: str, caption: str, frames: Frames) -> str:
    """Write the frames of the figure with this file name into `folder`, and return its Markdown."""
    listed = []
    for number, frame in enumerate(frames["frames"]):
        file = f"frames/{Path(name).stem}-{number}.svg" if frame["svg"] else ""
        if file:
            files.write(folder / file, frame["svg"])
        listed.append({"file": file, "text": frame["text"]})

    controls = frames["controls"]
    starts = [control["start"] for control in controls]
    counts = [len(control["values"]) for control in controls]
    first = listed[np.ravel_multi_index(starts, counts)]
    lines = [
        f'<div class="sliders" role="group" aria-label="{escape(caption)}" '
        f'data-frames="{escape(json.dumps(listed, ensure_ascii=False))}">',
        *map(_slider, controls),
        f'<img src="{first["file"]}" alt="{escape(caption)}">',
        f"<output>{escape(first['text'])}</output>",
        "</div>",
    ]
    return fenced("\n".join(lines), "{raw} html")
