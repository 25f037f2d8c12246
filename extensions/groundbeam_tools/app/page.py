"""The footing's page, joined to the processes that do its work."""

import os

from groundbeam_footing.page.layout import Page
from groundbeam_tools.app.task import Task

FIRST_EXAMPLE = "t-footing"


def page(case: str | os.PathLike[str] | None = None) -> Page:
    """The page, as a cell's last line. `case` is a case file, or the name of an example."""
    return Page(case or os.environ.get("GROUNDBEAM_CASE") or FIRST_EXAMPLE, Task)
