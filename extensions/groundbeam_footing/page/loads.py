"""The loads as rows of text, which can be pasted from a spreadsheet and copied back to it."""

import csv
import io
from pathlib import Path, PureWindowsPath
from typing import Any

import ipywidgets as w

from groundbeam.errors import InputError
from groundbeam_footing.case.load_table.account import Account
from groundbeam_footing.case.load_table.headings import KEYS, QUANTITIES
from groundbeam_footing.case.load_table.offer import OFFER
from groundbeam_footing.case.load_table.reader import LoadTable, read_loads
from groundbeam_footing.case.loads import action_names, table_options
from groundbeam_footing.case.yaml_file import Document, document_in
from groundbeam_footing.case.yaml_writing import on_one_line
from groundbeam_footing.display.html_page import tag
from groundbeam_footing.page.fields import OnEdit, Remark
from groundbeam_footing.page.opening import BLOCK_PATH, Draft
from groundbeam_footing.page.widgets import box
from groundbeam_footing.tables.sheets import pasted
from groundbeam_footing.tables.table import has_two_readings

ROWS_HINT = (
    "Paste rows from Excel with their headings, or type them with ; between cells. A column has "
    "x_m, force_kn, and perhaps moment_knm and width_m. A strip has from_m, to_m and load_kn_m. "
    "Each names an action or has a cov, or else is exact. Down is positive. "
    "Never give design values."
)
BLOCK_HINT = (
    "A block such as a refusal offers. It applies to rows that you paste or edit above, and to "
    "the next table that you upload, until you clear it."
)
ROWS_PATH = Path("loads")  # what a message calls the rows, in place of a file
FEWEST_LINES_SHOWN = 5
MOST_LINES_SHOWN = 16


def _cell(load: dict[str, Any], name: str) -> str:
    value = load.get(name, "-")
    if value is None:
        return "?"
    if not isinstance(value, str):
        return on_one_line(value)
    # In a case file 1.200 has one meaning, but in a table it may have two. 1.2000 has one.
    if name in QUANTITIES and has_two_readings(value) and "." in value:
        return f"{value}0"
    return value


def _as_rows(loads: list[dict[str, Any]]) -> str:
    """The loads as lines with tabs between their cells, under a line of headings."""
    if any("action" in load for load in loads):
        # The reader of tables takes a row with neither an action nor a cov for a slip.
        loads = [load if "action" in load else {"cov": "0"} | load for load in loads]
    used_keys = {name for load in loads for name in load}
    headings = [name for name in KEYS if name in used_keys]
    # A key that we do not know gets a column too, so that it can be mended.
    headings += sorted(used_keys - set(KEYS))
    if not headings:
        headings = ["x_m", "force_kn", "cov"]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(headings)
    for load in loads:
        writer.writerow([_cell(load, name) for name in headings])
    return text.getvalue()


def _first_line(text: str) -> str:
    return text.partition("\n")[0]


class Loads(Remark):
    """A text box for the rows, and another for the `loads` block that says how to read them."""

    def __init__(self, draft: Draft, on_edit: OnEdit) -> None:
        super().__init__(ROWS_HINT)
        # `read` sets these three.
        self.row_numbers: list[int] = []  # of each load, in the text box
        self.warnings: list[str] = []
        self.file_account: Account | None = None  # how the rows were read, if from a file

        self.input = w.Textarea(description="loads").add_class("gb-loads")
        self.block = w.Textarea(description="how to read the table", rows=10)
        self.block.add_class("gb-loads").add_class("gb-block")
        self._block_box = box("gb-stack", self.block, Remark(BLOCK_HINT).widget)
        self._block_box.add_class("gb-rare")
        self._notes = w.HTML().add_class("gb-remark")
        self.fill(draft)
        for text_box in (self.input, self.block):
            text_box.observe(lambda _: on_edit(), "value")
        self.box = box("gb-stack", self.input, self.widget, self._block_box, self._notes)

    def fill(self, draft: Draft) -> None:
        """Replace the rows with the loads of `draft`."""
        self._draft = draft
        self._original_loads = [load or {} for load in draft.data.get("loads") or []]
        self._original_text = _as_rows(self._original_loads)
        self.input.value = self._original_text
        # The rows are in our own keys and units, so a block that was used must not apply again.
        if draft.loads_block and not draft.account:
            lines = [f"  {name}: {on_one_line(value)}" for name, value in draft.loads_block.items()]
            self.show_block("\n".join(["loads:", *lines]))
        else:
            self.block.value = ""

    def show_block(self, text: str) -> None:
        self.block.value = text
        self._block_box.remove_class("gb-rare")

    def _typed_block(self) -> dict[str, Any]:
        """The block in its text box, which may be typed with or without the line `loads:`."""
        if not self.block.value.strip():
            return {}
        document = document_in(self.block.value, BLOCK_PATH)
        block = document.data
        if isinstance(block, dict) and "loads" in block:
            block = block["loads"]
        if not isinstance(block, dict):
            raise document.error((), "must be a mapping, as in `negate: [force_kn]`")
        return block

    def block_for(self, file_name: str) -> dict[str, Any]:
        """The block for an upload: the typed one, or else the last one, if it named this file."""
        if typed_block := self._typed_block():
            return typed_block
        last_block = self._draft.loads_block
        if PureWindowsPath(str(last_block.get("file"))).name == file_name:
            return last_block
        return {}

    def _as_table(self, text: str, actions: Any) -> LoadTable:
        block = {"file": ROWS_PATH.name} | self._typed_block()
        options = table_options(Document(BLOCK_PATH, {"loads": block}))
        return read_loads(
            ROWS_PATH,
            lambda most_rows: [pasted(ROWS_PATH, text, most_rows)],
            options,
            *action_names(actions),
        )

    def _show_accounts(self, accounts: list[Account]) -> None:
        self.warnings = [warning for account in accounts for warning in account.warnings]
        lines = [tag("span", tag("b", "Warning. "), warning) for warning in self.warnings]
        lines += [tag("span", note) for account in accounts for note in account.notes]
        self._notes.value = "".join(lines)

    def read(self, actions: Any) -> list[dict[str, Any]]:
        """The loads, as a case file lists them. If the rows have a mistake, there are none."""
        text = self.input.value
        self.mistake = ""
        self.input.rows = min(max(text.count("\n") + 2, FEWEST_LINES_SHOWN), MOST_LINES_SHOWN)
        # A file's account holds while its rows are only edited, which leaves their headings.
        has_same_headings = _first_line(text) == _first_line(self._original_text)
        self.file_account = self._draft.account if has_same_headings else None
        accounts = [self.file_account] if self.file_account else []

        loads: list[dict[str, Any]] = []
        if self._original_loads and text == self._original_text:
            # Rows that nobody has touched are the case's own, and are not read again.
            loads = self._original_loads
            self.row_numbers = list(range(2, len(loads) + 2))
        else:
            try:
                table = self._as_table(text, actions)
            except InputError as error:
                self.mistake = str(error)
            else:
                loads = [load.values for load in table.loads]
                self.row_numbers = [load.row.line for load in table.loads]
                accounts.append(table.account)
        if OFFER in self.mistake:
            self._block_box.remove_class("gb-rare")
        self._show_accounts(accounts)
        return loads
