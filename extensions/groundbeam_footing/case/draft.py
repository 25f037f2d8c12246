"""Turning a case file into plain data that can be edited, and edited text back into a case."""

from copy import deepcopy
from pathlib import Path
from typing import Any

from groundbeam_footing.case.case_file import Case, case_of, require_known_version
from groundbeam_footing.case.keys import FIELDS
from groundbeam_footing.case.load_table.account import Account
from groundbeam_footing.case.load_table.reader import LoadTable
from groundbeam_footing.case.loads import named_table, names_a_table
from groundbeam_footing.case.yaml_file import Document, document_in


def drafted(
    document: Document, table: LoadTable | None = None
) -> tuple[dict[str, Any], Account | None]:
    """Return a copy of the case's data, with short forms spelt out and a table's loads listed.

    The second value is the account of how that table was read. If `table` is given, no file is
    opened.
    """
    require_known_version(document)
    data = deepcopy(document.data)
    soil = data.get("soil")
    if isinstance(soil, str):
        data["soil"] = {"name": soil}
    elif isinstance(soil, dict):
        for name in FIELDS:
            if isinstance(soil.get(name), str):
                soil[name] = {"mean": soil[name]}
    if not names_a_table(data.get("loads")):
        return data, None
    table = table or named_table(document)
    data["loads"] = [load.values for load in table.loads]
    return data, table.account


def case_in(text: str, name: str = "case.yml", *, reinforced: bool = True) -> Case:
    """As `load_case`, for the text of a file."""
    return case_of(document_in(text, Path(name)), reinforced=reinforced)
