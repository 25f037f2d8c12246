"""Making widgets cheaply, and styling them with the classes of page.css."""

from functools import cache
from typing import Any

import ipywidgets as w


@cache
def _shared_instance(widget_class: Any) -> Any:
    return widget_class()


def make(widget_class: Any, *arguments: Any, **options: Any) -> Any:
    """Make a widget that shares its layout and its style with the others of its class.

    A layout or a style is a widget too, and a form would otherwise open hundreds of them.
    """
    traits = widget_class.class_traits()
    shared = {
        name: _shared_instance(traits[name].klass) for name in ("layout", "style") if name in traits
    }
    return widget_class(*arguments, **shared, **options)


def box(css_class: str, *children: Any) -> Any:
    return make(w.Box, children, _dom_classes=[css_class])


def set_class(widget: Any, css_class: str, is_on: bool) -> None:
    if is_on:
        widget.add_class(css_class)
    else:
        widget.remove_class(css_class)
