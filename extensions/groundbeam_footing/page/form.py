"""A whole case as a form: it gives the text of a case file, and takes that file's mistakes."""

import re
from dataclasses import replace
from html import escape
from typing import Any, NamedTuple

import ipywidgets as w

from groundbeam.errors import InputError
from groundbeam_footing.case import schema
from groundbeam_footing.case.case_file import Case, beam_defaults
from groundbeam_footing.case.draft import case_in
from groundbeam_footing.case.keys import BLOCKS, BY_NAME, FIELDS, SOILS
from groundbeam_footing.case.soil import named_defaults
from groundbeam_footing.case.yaml_file import Keys
from groundbeam_footing.case.yaml_writing import with_comments
from groundbeam_footing.page.fields import Edited, Field, Fields, Places, Rows, Stray, box, label
from groundbeam_footing.page.loads import Loads
from groundbeam_footing.page.opening import Draft, likeliest_soil_form

OF_ACTIONS = "With a kind, an action's loads are characteristic values. With a cov, they are means."
OF_STRATA = "From the top down, in place of one modulus. A last thickness ends on rock."


class Reading(NamedTuple):
    text: str
    """Of the case file. It is blank if the form cannot be written as one."""
    case: Case | None
    """With a mistake there is none, unless all that is lacking is its steel."""
    mistake: str
    warnings: tuple[str, ...] = ()
    """On the table that the loads came from."""


def _heading(text: str, level: int = 2) -> Any:
    return w.HTML(f"<h{level}>{escape(text)}</h{level}>")


class _Soil:
    """One of the forms that a soil may have."""

    def __init__(self, form: str, data: dict[str, Any], edited: Edited) -> None:
        block = SOILS[form]
        self.model = {} if form == BY_NAME else {"model": data.get("model") or form}
        self.own = Fields(block, data, edited, without=self.model)
        self.parts: dict[str, Fields | Rows] = {
            name: Fields(kind, data.get(name) or {}, edited)
            for name, kind in FIELDS.items()
            if name in block.model_fields
        }
        if "strata" in block.model_fields:
            strata = data.get("strata") or []
            self.parts["strata"] = Rows(schema.StratumBlock, "stratum", strata, edited, OF_STRATA)
        titled = [(_heading(label(name), 3), part.box) for name, part in self.parts.items()]
        self.box = box("gb-stack", self.own.box, *(each for pair in titled for each in pair))

    def read(self, places: Places) -> dict[str, Any]:
        parts = {name: part.read(("soil", name), places) for name, part in self.parts.items()}
        data = self.model | self.own.read(("soil",), places, parts)
        if "name" in self.own.fields and "name" not in data:
            self.own.fields["name"].mistake = schema.MISSING
        return {name: value for name, value in data.items() if value != []}


class Form:
    def __init__(self, data: Draft, file_name: str, edited: Edited) -> None:
        self.file_name, self._edited, self._places = file_name, edited, Places()
        self._comments = data.comments
        self.top = Fields(schema.Top, data, edited)
        self.blocks = {k: Fields(block, data.get(k) or {}, edited) for k, block in BLOCKS.items()}
        self.actions = Rows(
            schema.ActionBlock, "action", data.get("actions") or {}, edited, OF_ACTIONS
        )
        loads = [load or {} for load in data.get("loads") or []]
        self.loads = Loads(loads, data.account, data.block, edited)
        soil = data.get("soil") or {}
        form = likeliest_soil_form(soil) or BY_NAME
        self.soils = {form: _Soil(form, soil, edited)}
        self.soil_form = w.Dropdown(options=list(SOILS), value=form, description="given as")
        self.soil_form.observe(self._change_soil, "value")
        self._soil = box("gb-stack", self.soils[form].box)
        parts = {name: fields.box for name, fields in self.blocks.items()}
        parts["soil"] = box("gb-stack", box("gb-grid", box("gb-field", self.soil_form)), self._soil)
        parts |= {"actions": self.actions.box, "loads": self.loads.box}
        order = [name for name in schema.Top.model_fields if name in parts]
        titled = (box("gb-stack", _heading(name.capitalize()), parts[name]) for name in order)
        self.box = box("gb-stack", self.top.box.add_class("gb-top"), *titled)

    def _change_soil(self, _: Any) -> None:
        """Each form keeps what was typed in it."""
        if (form := self.soil_form.value) not in self.soils:
            self.soils[form] = _Soil(form, {}, self._edited)
        self._soil.children = [self.soils[form].box]
        self._edited()

    def _data(self, places: Places) -> dict[str, Any]:
        parts: dict[str, Any] = {k: fields.read((k,), places) for k, fields in self.blocks.items()}
        parts["soil"] = self.soils[self.soil_form.value].read(places)
        parts["actions"] = self.actions.read(("actions",), places)
        parts["loads"], places[("loads",)] = self.loads.read(parts["actions"]), self.loads
        data = self.top.read((), places, {name: part for name, part in parts.items() if part})
        return {name: data[name] for name in (*schema.Top.model_fields, *data) if name in data}

    def _text(self, data: dict[str, Any]) -> str:
        """Loads that came from a table are listed, under the account of how they were read."""
        comments = self._comments
        if account := self.loads.of_file:
            lines = (*account.notes, *account.warnings)
            said = ["# " + "".join(filter(str.isprintable, line)) for line in lines]
            above = [*comments.above.get(("loads",), []), *said]
            comments = replace(comments, above=comments.above | {("loads",): above})
        return with_comments(data, comments)

    def _show_defaults(self, data: dict[str, Any]) -> None:
        version, finite = int(data.get("version") or 1), "length_m" in (data.get("beam") or {})
        self.blocks["beam"].show_defaults(beam_defaults(version, finite=finite))
        if BY_NAME in self.soils:
            self.soils[BY_NAME].own.show_defaults(named_defaults(best_known=version > 1 and finite))

    def _nearest(self, keys: Keys, cause: str) -> Keys:
        """The field of these keys; or the first under them that `cause` names; or their block."""
        place = next(keys[:n] for n in range(len(keys), -1, -1) if keys[:n] in self._places)
        under = [
            k for k, v in self._places.items() if k[: len(place)] == place and isinstance(v, Field)
        ]
        for word in re.findall(r"\w+_\w+", cause):
            if len(named := [each for each in under if each[-1] == word]) == 1:
                return named[0]
        return place

    def blame(self, error: InputError) -> str:
        """Show a mistake beside its field. Returns it with the name of its place."""
        keys, cause = getattr(error, "keys", ()), getattr(error, "cause", str(error))
        place = self._nearest(keys, cause)
        match keys:
            case ("loads", int(index), *key):
                cause = ": ".join([f"row {self.loads.lines[index]}", *key, cause])
        self._places[place].mistake = cause
        return self._shown()

    def _shown(self) -> str:
        for remark in self._places.values():
            remark.show()
        for place, remark in self._places.items():
            if remark.mistake:
                where = ".".join(key for key in place if isinstance(key, str) and key)
                # A block that is offered stands only beside the loads, where it can be copied.
                cause = remark.mistake.partition("\n")[0]
                return cause if cause.startswith(where) else f"{where}: {cause}"
        return ""

    def read(self) -> Reading:
        return self._reading()._replace(warnings=tuple(self.loads.warnings))

    def _reading(self) -> Reading:
        self._places = places = Places()
        data = self._data(places)
        self._show_defaults(data)
        text = self._text(data)
        if mistake := self._shown():
            # A wrong value can be saved, to be mended later. These would be left out of the file.
            whole = [r for k, r in places.items() if k[-1:] in (("loads",), ("",), ("name",))]
            whole = [remark for remark in whole if not isinstance(remark, Stray)]
            return Reading("" if any(r.mistake for r in whole) else text, None, mistake)
        try:
            return Reading(text, case_in(text, self.file_name), "")
        except InputError as error:
            lacking = error
        try:
            return Reading(
                text, case_in(text, self.file_name, reinforced=False), self.blame(lacking)
            )
        except InputError as error:
            return Reading(text, None, self.blame(error))
