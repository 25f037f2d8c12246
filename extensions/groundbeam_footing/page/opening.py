"""Cases and tables of loads, from a path or from the browser, as data for the form."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.case.case_file import case_of, require_known_version
from groundbeam_footing.case.draft import drafted
from groundbeam_footing.case.keys import SOILS, blocks_in, keys_of, soil_form
from groundbeam_footing.case.load_table.account import Account
from groundbeam_footing.case.load_table.reader import LoadTable, read_loads
from groundbeam_footing.case.loads import action_names, names_a_table, table_options
from groundbeam_footing.case.soil import model_name
from groundbeam_footing.case.yaml_file import MOST_BYTES, Document, document_in
from groundbeam_footing.case.yaml_writing import Comments, comments_of
from groundbeam_footing.tables.decoding import decode
from groundbeam_footing.tables.sheets import sheets_in


class Draft(dict[str, Any]):
    """A `drafted` case, and what else its file held."""

    comments = Comments()
    account: Account | None = None
    """Of the table that its loads came from."""
    block: dict[str, Any]
    """Its `loads` block, if it had one."""


def likeliest_soil_form(soil: dict[str, Any]) -> str | None:
    """Also where the key that would say so is blank or misspelt. None if it is wrong or absent."""
    if form := soil_form(soil):
        return form
    known = {name for block in SOILS.values() for name in block.model_fields}
    misspelt = [value for name, value in soil.items() if name not in known]
    if soil.get("model") or not (misspelt or "model" in soil or not soil):
        return None
    named = [model_name(value) for value in misspelt if model_name(value) in SOILS]
    return named[0] if named else max(SOILS, key=lambda f: len(SOILS[f].model_fields.keys() & soil))


def _fits(data: dict[str, Any]) -> bool:
    """Whether each of its values has a place in the form. A blank or unknown key has one."""
    soil = data.get("soil") or {}
    if not isinstance(soil, dict) or not (form := likeliest_soil_form(soil)):
        return False
    containers = [(soil, "strata", list), (data, "loads", list), (data, "actions", dict)]
    if not all(isinstance(parent.get(name), kind | None) for parent, name, kind in containers):
        return False
    for place, block in blocks_in(
        data | {"soil": soil if soil_form(soil) else soil | {"model": form}}
    ):
        held: Any = data
        for step in place:
            held = held[step] if isinstance(step, int) else held.get(step)
            held = {} if held is None else held
        if not isinstance(held, dict):
            return False
        if not all(isinstance(held.get(key.name), str | None) for key in keys_of(block)):
            return False
    return True


def _draft(document: Document, data: dict[str, Any], account: Account | None) -> Draft:
    if not _fits(data):
        case_of(Document(document.path, data, document.lines), reinforced=False)
    draft, loads = Draft(data), document.data.get("loads")
    draft.comments, draft.account = comments_of(document), account
    draft.block = loads if isinstance(loads, dict) else {}
    return draft


def _without_loads(document: Document) -> Draft:
    data, _ = drafted(Document(document.path, document.data | {"loads": []}, document.lines))
    return _draft(document, data, None)


def _has_a_faulty_block(document: Document) -> bool:
    """Its table cannot be read until the block is mended, which the form has a box for."""
    if not isinstance(document.data.get("loads"), dict):
        return False
    try:
        table_options(document)
    except InputError:
        return True
    return False


def editable(document: Document) -> Draft:
    """A case with a mistake opens too, unless the form has no place for that mistake."""
    require_known_version(document)
    if _has_a_faulty_block(document):
        return _without_loads(document)
    return _draft(document, *drafted(document))


class Upload(NamedTuple):
    name: str
    """Of the case file, if there is one."""
    data: Draft
    """With no case, it has only the loads."""
    notice: str = ""


def _table(name: str, content: bytes, document: Document) -> LoadTable:
    path, actions = Path(PureWindowsPath(name).name), action_names(document.data.get("actions"))
    return read_loads(path, partial(sheets_in, path, content), table_options(document), *actions)


def uploaded(
    files: Mapping[str, bytes],
    actions: Any = None,
    block_for: Callable[[str], dict[str, Any]] = lambda _: {},
) -> Upload:
    """A case, a table of loads, or both. No file of this machine is read, whatever they name.

    A table alone is read with the `actions` of the open case, and with the block for its name.
    """
    cases = [name for name in files if name.lower().endswith((".yml", ".yaml"))]
    tables = [name for name in files if name not in cases]
    if len(cases) > 1 or len(tables) > 1:
        raise InputError("upload one case file, or one table of loads, or one of each")
    if not cases:
        block = block_for(tables[0]) | {"file": tables[0]}
        document = Document(Path("the block"), {"actions": actions, "loads": block})
        table = _table(tables[0], files[tables[0]], document)
        draft = Draft(loads=[load.values for load in table.loads])
        draft.account, draft.block = table.account, block
        return Upload("", draft, f"The loads are now those of {tables[0]}.")

    path, content, notice = Path(PureWindowsPath(cases[0]).name), files[cases[0]], ""
    if len(content) > MOST_BYTES:
        raise InputError(f"{path}: is past the limit of {MOST_BYTES // 1000} kB")
    document = document_in(decode(content, path), path)
    require_known_version(document)
    if not names_a_table(loads := document.data.get("loads")):
        notice = f"It lists its own loads, so {tables[0]} was not used." if tables else ""
        return Upload(path.name, editable(document), notice)
    named = str(loads.get("file")) if isinstance(loads, dict) else loads
    if _has_a_faulty_block(document):
        notice = "Mend the block under Loads, and then upload the table."
        return Upload(path.name, _without_loads(document), notice)
    if not tables:
        notice = f"Its loads are in {named}: upload that too, or paste its rows."
        return Upload(path.name, _without_loads(document), notice)
    if PureWindowsPath(named).name != tables[0]:
        notice = f"Its loads are from {tables[0]}, though it names {named}."
    table = _table(tables[0], files[tables[0]], document)
    return Upload(path.name, _draft(document, *drafted(document, table)), notice)
