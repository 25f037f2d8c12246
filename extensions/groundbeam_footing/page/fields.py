"""Labelled fields for the keys of a block. Each holds the very text that a case file would."""

import re
from collections.abc import Callable, Collection
from functools import cache
from html import escape
from typing import Any

import ipywidgets as w

from groundbeam.errors import InputError, unknown
from groundbeam_footing.case import schema
from groundbeam_footing.case.keys import Block, Key, keys_of
from groundbeam_footing.case.yaml_file import Keys
from groundbeam_footing.case.yaml_writing import on_one_line

Edited = Callable[[], None]
Places = dict[Keys, "Remark"]
UNITS = {"per_m": "1/m", "kn_m2": "kN/m²", "knm2": "kN·m²", "mm2": "mm²", "mm": "mm", "m": "m"}
UNITS |= {"kn": "kN", "mpa": "MPa", "kpa": "kPa"}
# Shown only on request, or where a case has them.
RARE = """control gamma_bt modulus_law cracking shear_model stiffness_knm2 model_error shear_section
cracking_model wave_per_m vertical_scale_m beyond_ends crack_width_mm"""


def label(name: str) -> str:
    """`bar_offset_m` is `bar offset, m`."""
    found = re.fullmatch(rf"(.*?)_({'|'.join(UNITS)})", name)
    return f"{found[1]}, {UNITS[found[2]]}".replace("_", " ") if found else name.replace("_", " ")


@cache
def _shared(kind: Any) -> Any:
    """A layout or a style is a widget too, and a form would open hundreds of them."""
    return kind()


def _made(kind: Any, *given: Any, **options: Any) -> Any:
    looks = {
        k: _shared(t.klass) for k, t in kind.class_traits().items() if k in ("layout", "style")
    }
    return kind(*given, **looks, **options)


def box(css: str, *children: Any) -> Any:
    return _made(w.Box, children, _dom_classes=[css])


class Remark:
    """A line that holds a hint, or a mistake in its place."""

    def __init__(self, hint: str = "") -> None:
        self.hint, self.mistake, self.widget = hint, "", _made(w.HTML, _dom_classes=["gb-remark"])
        self.show()

    def show(self) -> None:
        role = ' class="gb-mistake" role="alert"' * bool(self.mistake)
        self.widget.value = f"<span{role}>{escape(self.mistake or self.hint)}</span>"


class Field(Remark):
    def __init__(self, key: Key, text: str, edited: Edited, title: str = "") -> None:
        super().__init__(key.hint)
        self.key, title = key, title or label(key.name)
        if key.choices:
            # Another spelling, such as C25/30, stays as the case has it.
            options = [(each, each) for each in dict.fromkeys([*key.choices, text]) if each]
            self.input = _made(
                w.Dropdown, options=[("", ""), *options], value=text, description=title
            )
        else:
            self.input = _made(w.Text, text, description=title)
        self._edited, self._relabelling = edited, False
        self.show_default(key.default)
        self.input.observe(self._changed, "value")
        self.box = box("gb-field", self.input, self.widget)
        if key.name in RARE.split() and not text:
            self.box.add_class("gb-rare")

    @property
    def text(self) -> str:
        return self.input.value.strip()

    def _changed(self, _: Any) -> None:
        if not self._relabelling:
            self.box.remove_class("gb-rare")
            self._edited()

    def show_default(self, value: Any) -> None:
        """What a blank stands for."""
        shown = f"default: {str(value).lower()}" if value or value is False else ""
        if not self.key.choices:
            self.input.placeholder = shown
        elif self.input.options[0][0] != shown:
            self._relabelling, chosen = True, self.input.value
            self.input.options = [(shown, ""), *self.input.options[1:]]
            self.input.value, self._relabelling = chosen, False


class Stray(Remark):
    """A blank or unknown key of the file. It stays in the case until the user removes it."""

    def __init__(self, block: Block, name: str, value: Any, remove: Callable[[str], None]) -> None:
        super().__init__()
        self.value, self.cause = value, schema.BLANK
        if name not in block.model_fields:
            held = "" if value is None else f". It holds {on_one_line(value)}"
            self.cause = unknown("key", name, block.model_fields) + held
        self.button = w.Button(description=f"Drop the key {name[:30]}")
        self.button.on_click(lambda _: remove(name))
        self.box = box("gb-stack", self.widget, self.button).add_class("gb-stray")


class Fields:
    """One block. Its keys that hold blocks of their own, or are `without`, get no field."""

    def __init__(
        self, block: Block, data: dict[str, Any], edited: Edited, without: Collection[str] = ()
    ) -> None:
        self.block, self.remark, self._edited = block, Remark(), edited
        keys = [key for key in keys_of(block) if key.name not in without]
        if issubclass(block, schema.Scatter):  # a value comes before its scatter
            keys.sort(key=lambda key: key.name in schema.Scatter.model_fields)
        self.fields = {key.name: Field(key, data.get(key.name) or "", edited) for key in keys}
        self.strays: dict[str, Stray] = {}
        for name, value in data.items():
            if name not in block.model_fields or (
                value is None and name not in schema.MAY_BE_BLANK
            ):
                self.strays[name] = Stray(block, name, value, self._drop)
            if name in self.fields:
                self.fields[name].box.remove_class("gb-rare")
        self.grid = box("gb-grid", *(field.box for field in self.fields.values()))
        self.box = box("gb-stack")
        self._lay_out()

    def _lay_out(self) -> None:
        strays = (stray.box for stray in self.strays.values())
        self.box.children = [self.remark.widget, self.grid, *strays]

    def _drop(self, name: str) -> None:
        self.strays.pop(name, None)
        self._lay_out()
        self._edited()

    def read(
        self, place: Keys, places: Places, parts: dict[str, Any] | None = None
    ) -> dict[str, Any]:
        """Each field gets its own mistake, so that one does not hide the next.

        `parts` are the values of the keys that hold blocks of their own.
        """
        places[place], self.remark.mistake = self.remark, ""
        for name, field in self.fields.items():
            places[(*place, name)], field.mistake = field, ""
            try:
                if field.text:
                    schema.require_fitting(self.block, name, field.text)
            except InputError as error:
                field.mistake = str(error)
        data = {name: field.text for name, field in self.fields.items() if field.text} | (
            parts or {}
        )
        self.strays = {name: stray for name, stray in self.strays.items() if not data.get(name)}
        self._lay_out()
        for name, stray in self.strays.items():
            beside = self.fields.get(name, stray)
            places[(*place, name)], beside.mistake = beside, stray.cause
        return data | {name: stray.value for name, stray in self.strays.items()}

    def show_defaults(self, defaults: dict[str, Any]) -> None:
        for name, field in self.fields.items():
            field.show_default(defaults.get(name, field.key.default))


class Rows:
    """Blocks of one kind that come and go: a list, or a mapping if each has a name."""

    def __init__(self, block: Block, noun: str, data: Any, edited: Edited, hint: str) -> None:
        self.block, self.noun, self.named = block, noun, isinstance(data, dict)
        self.remark, self._edited, self._list = Remark(hint), edited, box("gb-stack")
        self.rows: list[tuple[Field, Fields]] = []
        for name, each in data.items() if self.named else (("", each) for each in data):
            self.add(name, each or {})
        more = w.Button(description=f"Add {'an' if noun[0] in 'aeiou' else 'a'} {noun}")
        more.on_click(self._add_blank)
        self.box = box("gb-stack", self.remark.widget, self._list, more)

    def add(self, name: str, data: dict[str, Any]) -> None:
        title = Field(Key(self.noun, "string", (), True, None, ""), name, self._edited)
        fields, less = Fields(self.block, data, self._edited), w.Button(description="Remove")
        fields.grid.children = [*[title.box] * self.named, *fields.grid.children, less]
        fields.grid.add_class("gb-row")
        fields.show_defaults(dict.fromkeys(fields.fields))  # an action's depend on its kind
        less.on_click(lambda _: self._remove(title, fields))
        self.rows.append((title, fields))
        self._list.children = [each.box for _, each in self.rows]

    def _add_blank(self, _: Any) -> None:
        self.add("", {})
        self._edited()

    def _remove(self, *row: Any) -> None:
        self.rows = [each for each in self.rows if each != row]
        self._list.children = [each.box for _, each in self.rows]
        self._edited()

    def read(self, place: Keys, places: Places) -> Any:
        places[place], self.remark.mistake = self.remark, ""
        if not self.named:
            return [fields.read((*place, i), places) for i, (_, fields) in enumerate(self.rows)]
        found: dict[str, Any] = {}
        for index, (title, fields) in enumerate(self.rows):
            # A case file's keys are in lower case.
            name, places[(*place, index, "")], title.mistake = title.text.lower(), title, ""
            if not name or name in found:
                title.mistake = "this key is repeated: keep one" if name else "needs a name"
                fields.read((*place, index), places)
            else:
                found[name] = fields.read((*place, name), places)
        return found
