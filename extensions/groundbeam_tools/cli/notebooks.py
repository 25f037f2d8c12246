"""The commands that run or copy notebooks. Each returns whether all of its work was done."""

import shutil
from argparse import Namespace

from groundbeam.resources import DATA, TOOLS, visible
from groundbeam_tools import console, notebooks
from groundbeam_tools.cli.arguments import parser


def report(options: Namespace) -> bool:
    from groundbeam_tools.publishing.report import report as build_report

    ran, unchanged, pdf = build_report(options.out, parser(), options.workers)
    console.say(f"Ran {ran} notebooks; {unchanged} had not changed. Read them in:")
    console.say(f"  {options.out / 'site' / 'index.html'}")
    if pdf:
        console.say(f"  {pdf}")
    console.say(f"  {options.out / 'notebooks'}")
    return pdf is not None


def init(options: Namespace) -> bool:
    folder = options.folder
    targets = {path: folder / "notebooks" / path.name for path in notebooks.shipped()}
    targets |= {path: folder / "docs" / path.name for path in notebooks.LINKED_PAGES}
    targets[TOOLS / "app.ipynb"] = folder / "app.ipynb"
    for kind in ("cases", "measurements", "sweeps"):
        targets |= {path: folder / kind / path.name for path in visible(DATA / kind)}
    written = 0
    for source, target in targets.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with source.open("rb") as original, target.open("xb") as copy:
                shutil.copyfileobj(original, copy)
            written += 1
        except FileExistsError:
            console.say(f"kept your {target}")
    console.say(f"Wrote {written} files. In {folder}, try:")
    console.say("  groundbeam check cases/t-footing.yml\n  groundbeam report")
    return True
