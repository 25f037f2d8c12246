"""The loads as rows of text, which a spreadsheet can paste and take back."""

import csv
import io
from pathlib import Path
from typing import Any

import ipywidgets as w

from groundbeam.app.fields import Edited, Remark, box
from groundbeam.errors import InputError
from groundbeam.inputs.load_table import HEADINGS, load_rows, load_table
from groundbeam.inputs.sheets import pasted

HINT = (
    "Paste rows from Excel with their headings, or type them with ; between cells. A column has "
    "x_m, force_kn, and perhaps moment_knm and width_m. A strip has from_m, to_m and load_kn_m. "
    "Each names an action or has a cov, or else is exact. Down is positive. "
    "Never give design values."
)


def as_text(loads: list[dict[str, Any]]) -> str:
    if any("action" in load for load in loads):
        # The reader of tables takes a row with neither for a slip.
        loads = [load if "action" in load else {"cov": "0"} | load for load in loads]
    used = [name for name in HEADINGS if any(name in load for load in loads)]
    text, names = io.StringIO(), used or ["x_m", "force_kn", "cov"]
    rows = [[load.get(name, "-") for name in names] for load in loads]
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([names, *rows])
    return text.getvalue()


class Loads(Remark):
    def __init__(self, loads: list[dict[str, Any]], edited: Edited) -> None:
        super().__init__(HINT)
        self.input = w.Textarea(description="loads").add_class("gb-loads")
        self.fill(loads)
        self.input.observe(lambda _: edited(), "value")
        self.box = box("gb-stack", self.input, self.widget)

    def fill(self, loads: list[dict[str, Any]]) -> None:
        self._given = as_text(loads), loads
        self.input.value = self._given[0]

    def read(self) -> list[dict[str, Any]]:
        """Rows that nobody has touched are the case's own, and are not read again."""
        text, self.mistake = self.input.value, ""
        self.input.rows = min(max(text.count("\n") + 2, 5), 16)
        if text == self._given[0] and self._given[1]:
            self.lines = list(range(2, len(self._given[1]) + 2))
            return self._given[1]
        try:
            rows = list(load_rows(load_table(name := Path("loads"), [pasted(name, text)])))
        except InputError as error:
            self.mistake, rows = str(error), []
        self.lines = [row.line for _, row in rows]
        return [values for values, _ in rows]
