"""A small page that stands alone: one HTML file that runs nothing and fetches nothing."""

from collections.abc import Iterable, Sequence
from html import escape

STYLE = """
body {font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: white;
      max-width: 52rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word}
h1, h2 {line-height: 1.2} img {max-width: 100%; height: auto} a {color: #0b5c9c}
table {display: block; overflow-x: auto; border-collapse: collapse; margin: 1rem 0; font-size: 90%}
th, td {padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top}
th {border-bottom-color: #555} figure {margin: 1.5rem 0} figcaption {font-style: italic}
pre, math[display=block] {overflow-x: auto} code {font-size: .9em}
"""


class Html(str):
    """Markup of our own, which is not to be escaped."""


def _escaped(text: object) -> str:
    return text if isinstance(text, Html) else escape(str(text))


def tag(name: str, *content: object, **attributes: str) -> Html:
    """An element. Its content is escaped, unless it is `Html`."""
    written_attributes = "".join(f' {key}="{escape(value)}"' for key, value in attributes.items())
    closing = "" if name == "img" else f"</{name}>"
    inside = "".join(map(_escaped, content))
    return Html(f"<{name}{written_attributes}>{inside}{closing}")


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> Html:
    body = [_table_row("td", row) for row in rows]
    return tag("table", _table_row("th", header), *body)


def _table_row(cell_tag: str, cells: Sequence[object]) -> Html:
    return tag("tr", *(tag(cell_tag, cell) for cell in cells))


def page(title: str, *content: object) -> str:
    policy = "default-src 'none'; img-src 'self' file: data:; style-src 'unsafe-inline'"
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"{tag('title', title)}{tag('style', Html(STYLE))}</head>\n{tag('body', *content)}</html>\n"
    )
