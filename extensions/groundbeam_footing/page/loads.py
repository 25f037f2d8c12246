"""The loads as rows of text, which a spreadsheet can paste and take back."""

import csv
import io
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets as w

from groundbeam.errors import InputError
from groundbeam_footing.case.load_table.account import Account
from groundbeam_footing.case.load_table.headings import KEYS, QUANTITIES
from groundbeam_footing.case.load_table.offer import OFFER
from groundbeam_footing.case.load_table.reader import read_loads
from groundbeam_footing.case.loads import action_names, table_options
from groundbeam_footing.case.yaml_file import Document, document_in
from groundbeam_footing.case.yaml_writing import on_one_line
from groundbeam_footing.display.html_page import tag
from groundbeam_footing.page.fields import Edited, Remark, box
from groundbeam_footing.tables.sheets import pasted
from groundbeam_footing.tables.table import has_two_readings

HINT = (
    "Paste rows from Excel with their headings, or type them with ; between cells. A column has "
    "x_m, force_kn, and perhaps moment_knm and width_m. A strip has from_m, to_m and load_kn_m. "
    "Each names an action or has a cov, or else is exact. Down is positive. "
    "Never give design values."
)
OF_THE_BLOCK = (
    "A block such as a refusal offers. It applies to rows that you paste or edit above, and to "
    "the next table that you upload, until you clear it."
)
PASTED = Path("loads")


def _cell(load: dict[str, Any], name: str) -> str:
    value = load.get(name, "-")
    if not isinstance(value, str):
        return "?" if value is None else on_one_line(value)
    # In a case file 1.200 has one meaning, and in a table it may have two.
    if name in QUANTITIES and has_two_readings(value) and "." in value:
        return f"{value}0"
    return value


def as_text(loads: list[dict[str, Any]]) -> str:
    """A key that we do not know gets a column too, so that it can be mended."""
    if any("action" in load for load in loads):
        # The reader of tables takes a row with neither for a slip.
        loads = [load if "action" in load else {"cov": "0"} | load for load in loads]
    given = dict.fromkeys(name for load in loads for name in load)
    used = [name for name in (*KEYS, *sorted(set(given) - set(KEYS))) if name in given]
    text, names = io.StringIO(), used or ["x_m", "force_kn", "cov"]
    rows = [[_cell(load, name) for name in names] for load in loads]
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([names, *rows])
    return text.getvalue()


class Loads(Remark):
    def __init__(
        self,
        loads: list[dict[str, Any]],
        account: Account | None,
        block: dict[str, Any],
        edited: Edited,
    ) -> None:
        """`block` is the case's own `loads` block. With an `account`, it has already been used."""
        super().__init__(HINT)
        self.input = w.Textarea(description="loads").add_class("gb-loads")
        self.block = w.Textarea(description="how to read the table", rows=10)
        self.block.add_class("gb-loads").add_class("gb-block")
        self._block_box = box("gb-stack", self.block, Remark(OF_THE_BLOCK).widget)
        self._block_box.add_class("gb-rare")
        self._told = w.HTML().add_class("gb-remark")
        self.fill(loads, account, block)
        for typed in (self.input, self.block):
            typed.observe(lambda _: edited(), "value")
        self.box = box("gb-stack", self.input, self.widget, self._block_box, self._told)

    def fill(
        self, loads: list[dict[str, Any]], account: Account | None, block: dict[str, Any]
    ) -> None:
        """The rows are in our own keys and units, so a block that was used must not apply again."""
        self._given, self._of_file, self._used_block = (as_text(loads), loads), account, block
        self.input.value = self._given[0]
        if block and not account:
            lines = (f"  {name}: {on_one_line(value)}" for name, value in block.items())
            self.offer("\n".join(["loads:", *lines]))
        else:
            self.block.value = ""

    def offer(self, block: str) -> None:
        self.block.value = block
        self._block_box.remove_class("gb-rare")

    def _typed_block(self) -> dict[str, Any]:
        if not self.block.value.strip():
            return {}
        document = document_in(self.block.value, Path("the block"))
        data = (
            document.data.get("loads", document.data) if isinstance(document.data, dict) else None
        )
        if not isinstance(data, dict):
            raise document.error((), "must be a mapping, as in `negate: [force_kn]`")
        return data

    def block_for(self, file_name: str) -> dict[str, Any]:
        """For an upload: the one that was typed, or else that last used on a file of this name."""
        is_the_same = PureWindowsPath(str(self._used_block.get("file"))).name == file_name
        return self._typed_block() or (self._used_block if is_the_same else {})

    def _read_rows(self, text: str, actions: Any) -> tuple[list[dict[str, Any]], Account]:
        block = {"file": PASTED.name} | self._typed_block()
        options = table_options(Document(Path("the block"), {"loads": block}))
        table = read_loads(
            PASTED, lambda most: [pasted(PASTED, text, most)], options, *action_names(actions)
        )
        self.lines = [load.row.line for load in table.loads]
        return [load.values for load in table.loads], table.account

    def read(self, actions: Any) -> list[dict[str, Any]]:
        """Rows that nobody has touched are the case's own, and are not read again."""
        text, self.mistake = self.input.value, ""
        self.input.rows = min(max(text.count("\n") + 2, 5), 16)
        # What was said of a file holds for as long as its rows are only edited.
        has_its_rows = text.partition("\n")[0] == self._given[0].partition("\n")[0]
        self.of_file = self._of_file if has_its_rows else None
        accounts = [self.of_file] if self.of_file else []
        loads: list[dict[str, Any]] = []
        if text == self._given[0] and self._given[1]:
            loads, self.lines = self._given[1], list(range(2, len(self._given[1]) + 2))
        else:
            try:
                loads, account = self._read_rows(text, actions)
                accounts.append(account)
            except InputError as error:
                self.mistake = str(error)
        if OFFER in self.mistake:
            self._block_box.remove_class("gb-rare")
        self.warnings = [warning for account in accounts for warning in account.warnings]
        said = [tag("span", tag("b", "Warning. "), warning) for warning in self.warnings]
        said += [tag("span", note) for account in accounts for note in account.notes]
        self._told.value = "".join(said)
        return loads
