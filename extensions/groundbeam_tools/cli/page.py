"""`groundbeam app`: the page for editing, checking and designing a beam in the browser."""

import os
import sys
from argparse import Namespace
from contextlib import suppress

from groundbeam.errors import count
from groundbeam.resources import file_or_example
from groundbeam_footing.case.yaml_file import read_document
from groundbeam_tools import console, extras
from groundbeam_tools.notebooks import skip_slow_import


def _announce(address: str) -> None:
    console.say(
        f"The page is at {address}\nIf no browser shows it, paste that address into one.\n"
        "Press Ctrl-C to stop. Download your case before you do."
    )
    sys.stdout.flush()


def app(options: Namespace) -> bool:
    for module in ("voila", "ipywidgets"):
        extras.require(module, "app", "groundbeam app")
    count(0, 65535, port=options.port)
    skip_slow_import()
    from groundbeam_footing.page.opening import editable
    from groundbeam_tools.app.server import serve

    os.environ.pop("GROUNDBEAM_CASE", None)
    if options.case:
        path = file_or_example(options.case, "cases")
        editable(read_document(path))  # which refuses a case that the page cannot open
        os.environ["GROUNDBEAM_CASE"] = str(path.absolute())
    with suppress(KeyboardInterrupt):
        serve(options.port, _announce, browse=not options.no_browser)
    return True
