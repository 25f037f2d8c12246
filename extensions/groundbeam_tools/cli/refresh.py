"""Execute notebooks in place: `make refresh`."""

import base64
import io
import json
import sys
from pathlib import Path

from PIL import Image

from groundbeam.resources import DOCS
from groundbeam_tools import files
from groundbeam_tools.notebooks import Notebook, has_tag, tidied
from groundbeam_tools.publishing.flatten import image_of
from groundbeam_tools.running.jobs import OK, Job
from groundbeam_tools.running.pool import run_all, worker_count


def headline(executed: str) -> bytes | None:
    """The figure of the cell tagged `headline`, which the README and the front page also show."""
    for cell in json.loads(executed)["cells"]:
        if has_tag(cell, "headline"):
            return image_of(cell["outputs"][0])
    return None


def _with_small_figures(executed: str) -> str:
    """A plot needs few colours, and with a palette of them it takes a third of the room."""
    document = json.loads(executed)
    for cell in document["cells"]:
        for output in cell.get("outputs", ()):
            if image := image_of(output):
                in_colour = Image.open(io.BytesIO(image)).convert("RGB")
                small = io.BytesIO()
                in_colour.quantize(method=Image.Quantize.MAXCOVERAGE).save(
                    small, "png", optimize=True
                )
                output["data"]["image/png"] = base64.b64encode(small.getvalue()).decode()
    return json.dumps(document)


def refresh(paths: list[Path]) -> bool:
    """Returns whether all of them ran. One that fails is left as it was."""
    jobs = {}
    for path in paths:
        notebook = Notebook.read(path)
        has_headline = any(has_tag(cell, "headline") for cell in notebook.cells)
        jobs[path] = Job(notebook.json, high_resolution=has_headline)
    all_ran = True
    for path, outcome in run_all(jobs.items(), worker_count()):
        print(f"{path}: {outcome.cause or outcome.status}")
        if outcome.status != OK:
            all_ran = False
            continue
        stored = tidied(_with_small_figures(outcome.notebook))
        files.write(path, stored)
        if image := headline(stored):
            files.write(DOCS / "shortcuts.png", image)
    return all_ran


if __name__ == "__main__":
    sys.exit(0 if refresh([Path(name) for name in sys.argv[1:]]) else 1)
