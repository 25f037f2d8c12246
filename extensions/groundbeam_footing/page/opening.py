"""Cases and tables of loads, from a path or from the browser, as data for the form."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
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
from groundbeam_footing.case.yaml_file import MOST_BYTES, Document, Keys, document_in
from groundbeam_footing.case.yaml_writing import Comments, comments_of
from groundbeam_footing.tables.decoding import decode
from groundbeam_footing.tables.sheets import sheets_in

BLOCK_PATH = Path("the block")  # what a message calls a `loads` block that is in no file


@dataclass(frozen=True)
class Draft:
    """A case to edit, which may have mistakes, and what else its file held."""

    data: dict[str, Any]
    """The case with its short forms spelt out, and with a table's loads listed."""
    comments: Comments = field(default_factory=Comments)
    account: Account | None = None
    """How its loads were read, if they came from a table."""
    loads_block: dict[str, Any] = field(default_factory=dict)
    """The block that said how to read that table, if it had one."""


def likeliest_soil_form(soil: dict[str, Any]) -> str | None:
    """Which of `SOILS` this is. If the key that would say so is blank or misspelt, it is guessed.

    The result is None if the model is unknown, or if it is simply left out.
    """
    if form := soil_form(soil):
        return form
    if soil.get("model"):
        return None
    known_keys = {name for block in SOILS.values() for name in block.model_fields}
    under_unknown_keys = [value for name, value in soil.items() if name not in known_keys]
    if soil and "model" not in soil and not under_unknown_keys:
        return None
    for value in under_unknown_keys:
        if model_name(value) in SOILS:
            return model_name(value)

    def count_shared_keys(form: str) -> int:
        return len(SOILS[form].model_fields.keys() & soil.keys())

    return max(SOILS, key=count_shared_keys)


def _value_at(data: dict[str, Any], place: Keys) -> Any:
    """What a path of keys and indices leads to. A blank or absent block counts as empty."""
    value: Any = data
    for step in place:
        value = value[step] if isinstance(step, int) else value.get(step)
        if value is None:
            value = {}
    return value


def _fits_the_form(data: dict[str, Any]) -> bool:
    """Whether each value has a place in the form. A blank or unknown key has one."""
    soil = data.get("soil") or {}
    if not isinstance(soil, dict):
        return False
    form = likeliest_soil_form(soil)
    if not form:
        return False
    if not (
        isinstance(soil.get("strata"), list | None)
        and isinstance(data.get("loads"), list | None)
        and isinstance(data.get("actions"), dict | None)
    ):
        return False
    if not soil_form(soil):
        soil = soil | {"model": form}
    for place, block in blocks_in(data | {"soil": soil}):
        values = _value_at(data, place)
        if not isinstance(values, dict):
            return False
        if not all(isinstance(values.get(key.name), str | None) for key in keys_of(block)):
            return False
    return True


def _draft(document: Document, data: dict[str, Any], account: Account | None) -> Draft:
    if not _fits_the_form(data):
        # The form cannot show this mistake, so let the loader raise its error.
        case_of(Document(document.path, data, document.lines), reinforced=False)
    loads = document.data.get("loads")
    loads_block = loads if isinstance(loads, dict) else {}
    return Draft(data, comments_of(document), account, loads_block)


def _draft_without_loads(document: Document) -> Draft:
    data, _ = drafted(Document(document.path, document.data | {"loads": []}, document.lines))
    return _draft(document, data, account=None)


def _has_faulty_loads_block(document: Document) -> bool:
    """If so, its table cannot be read until the block is mended in the form."""
    if not isinstance(document.data.get("loads"), dict):
        return False
    try:
        table_options(document)
    except InputError:
        return True
    return False


def editable(document: Document) -> Draft:
    """Open a case for the form. One with a mistake opens too, if the form can show the mistake."""
    require_known_version(document)
    if _has_faulty_loads_block(document):
        return _draft_without_loads(document)
    data, account = drafted(document)
    return _draft(document, data, account)


class Upload(NamedTuple):
    name: str
    """The name of the case file. It is blank if a table came alone."""
    draft: Draft
    """If a table came alone, this has only the loads."""
    notice: str = ""


def _without_folders(name: str) -> Path:
    return Path(PureWindowsPath(name).name)


def _read_table(name: str, content: bytes, document: Document) -> LoadTable:
    """Read an uploaded table with the actions and the `loads` block of `document`."""
    path = _without_folders(name)
    actions = action_names(document.data.get("actions"))
    return read_loads(path, partial(sheets_in, path, content), table_options(document), *actions)


def _uploaded_table(name: str, content: bytes, actions: Any, block: dict[str, Any]) -> Upload:
    block = block | {"file": name}
    table = _read_table(name, content, Document(BLOCK_PATH, {"actions": actions, "loads": block}))
    data = {"loads": [load.values for load in table.loads]}
    draft = Draft(data, account=table.account, loads_block=block)
    return Upload("", draft, f"The loads are now those of {name}.")


def _uploaded_case(files: Mapping[str, bytes], case_name: str, table_name: str | None) -> Upload:
    path = _without_folders(case_name)
    if len(files[case_name]) > MOST_BYTES:
        raise InputError(f"{path}: is past the limit of {MOST_BYTES // 1000} kB")
    document = document_in(decode(files[case_name], path), path)
    require_known_version(document)
    loads = document.data.get("loads")
    notice = ""
    if not names_a_table(loads):
        if table_name is not None:
            notice = f"It lists its own loads, so {table_name} was not used."
        return Upload(path.name, editable(document), notice)
    if _has_faulty_loads_block(document):
        notice = "Mend the block under Loads, and then upload the table."
        return Upload(path.name, _draft_without_loads(document), notice)

    expected_table = str(loads.get("file")) if isinstance(loads, dict) else loads
    if table_name is None:
        notice = f"Its loads are in {expected_table}: upload that too, or paste its rows."
        return Upload(path.name, _draft_without_loads(document), notice)
    if PureWindowsPath(expected_table).name != table_name:
        notice = f"Its loads are from {table_name}, though it names {expected_table}."
    data, account = drafted(document, _read_table(table_name, files[table_name], document))
    return Upload(path.name, _draft(document, data, account), notice)


def uploaded(
    files: Mapping[str, bytes],
    actions: Any = None,
    block_for: Callable[[str], dict[str, Any]] = lambda _: {},
) -> Upload:
    """Open a case, a table of loads, or both. No file on this machine is read, whatever they name.

    A table alone is read with the `actions` of the open case, and with the `loads` block that
    `block_for` gives for its name.
    """
    cases = [name for name in files if name.lower().endswith((".yml", ".yaml"))]
    tables = [name for name in files if name not in cases]
    if len(cases) > 1 or len(tables) > 1:
        raise InputError("upload one case file, or one table of loads, or one of each")
    if cases:
        return _uploaded_case(files, cases[0], tables[0] if tables else None)
    return _uploaded_table(tables[0], files[tables[0]], actions, block_for(tables[0]))
