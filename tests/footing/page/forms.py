"""Looking into the page's widgets, for its tests."""

import html
import re

from scratch import wait_until


def field(form, path):
    """The field or the remark at a path such as `section.height_m`. A number is a row's index."""
    form.read()
    return form._places[tuple(int(key) if key.isdigit() else key for key in path.split("."))]


def shown(widget):
    """The text that a user sees in an HTML widget."""
    text = html.unescape(re.sub("<[^>]*>", " ", widget.value))
    return " ".join(text.split())


def settled(page):
    """The page, once it has finished its figures and its task."""
    wait_until(lambda: page.painter.thread is None and page.outcome.task is None)
    return page
