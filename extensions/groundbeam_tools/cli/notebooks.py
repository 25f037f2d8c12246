"""The commands that run or copy notebooks. Each returns whether all of its work was done."""

import shutil
from argparse import Namespace
from pathlib import Path

from groundbeam.resources import DATA, TOOLS, visible
from groundbeam_tools import console, notebooks
from groundbeam_tools.cli.arguments import parser


def report(options: Namespace) -> bool:
    from groundbeam_tools.publishing.report import report

    ran, unchanged, book = report(options.out, parser(), options.workers)
    console.say(f"Ran {ran} notebooks; {unchanged} had not changed. Read them in:")
    for path in filter(
        None, [options.out / "site" / "index.html", book, options.out / "notebooks"]
    ):
        console.say(f"  {path}")
    return book is not None


def init(options: Namespace) -> bool:
    copies = [(path, Path("notebooks", path.name)) for path in notebooks.shipped()]
    copies.append((TOOLS / "app.ipynb", Path("app.ipynb")))
    for kind in ("cases", "measurements", "sweeps"):
        copies += [(path, Path(kind, path.name)) for path in visible(DATA / kind)]
    kept = 0
    for source, name in copies:
        (target := options.folder / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with source.open("rb") as original, target.open("xb") as copy:
                shutil.copyfileobj(original, copy)
        except FileExistsError:
            kept += 1
            console.say(f"kept your {target}")
    console.say(f"Wrote {len(copies) - kept} files. In {options.folder}, try:")
    console.say("  groundbeam check cases/t-footing.yml\n  groundbeam report")
    return True
