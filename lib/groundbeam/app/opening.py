"""Cases and tables of loads, from a path or from the browser, as data for the form."""

from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from groundbeam.errors import InputError
from groundbeam.inputs.case import case_of
from groundbeam.inputs.case_draft import drafted
from groundbeam.inputs.case_keys import blocks_in, keys_of, soil_form
from groundbeam.inputs.decoding import decode
from groundbeam.inputs.load_table import load_rows, load_table
from groundbeam.inputs.sheets import read_sheets
from groundbeam.inputs.yaml_file import MOST_BYTES, Document, document_in


def _fits(data: dict[str, Any]) -> bool:
    """Whether each of its values has a field to be mended in."""
    soil = data["soil"]
    if not soil_form(soil) or not isinstance(soil.get("strata", []), list):
        return False
    if not isinstance(data["loads"], list) or not isinstance(data.get("actions", {}), dict):
        return False
    for place, block in blocks_in(data):
        held: Any = data
        for step in place:
            held = held[step] if isinstance(step, int) else held.get(step, {})
        if not isinstance(held, dict) or set(held) - set(block.model_fields):
            return False
        if not all(isinstance(held.get(key.name, ""), str) for key in keys_of(block)):
            return False
    return True


def editable(document: Document) -> dict[str, Any]:
    """A case with a mistake opens too, unless the form has no place for that mistake."""
    data = drafted(document)
    if not _fits(data):
        case_of(document, reinforced=False)
    return data


class Upload(NamedTuple):
    name: str
    """Of the case file, if there is one."""
    data: dict[str, Any]
    """With no case, it has only the loads."""
    notice: str = ""


def _loads(name: str, content: bytes) -> list[dict[str, str]]:
    with TemporaryDirectory() as folder:
        (path := Path(folder, "table")).write_bytes(content)
        try:
            return [values for values, _ in load_rows(load_table(path, read_sheets(path)))]
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None


def uploaded(files: Mapping[str, bytes]) -> Upload:
    """A case, a table of loads, or both. No file of this machine is read, whatever they name."""
    cases = [name for name in files if name.lower().endswith((".yml", ".yaml"))]
    tables = [name for name in files if name not in cases]
    if len(cases) > 1 or len(tables) > 1:
        raise InputError("upload one case file, or one table of loads, or one of each")
    loads = _loads(tables[0], files[tables[0]]) if tables else []
    if not cases:
        return Upload("", {"loads": loads}, f"The loads are now those of {tables[0]}.")
    path, content, notice = Path(PureWindowsPath(cases[0]).name), files[cases[0]], ""
    if len(content) > MOST_BYTES:
        raise InputError(f"{path}: is past the limit of {MOST_BYTES // 1000} kB")
    document = document_in(decode(content, path), path)
    named = document.data.get("loads") if isinstance(document.data, dict) else None
    if isinstance(named, str):
        document.data["loads"] = loads
        if not tables:
            notice = f"Its loads are in {named}: upload that too, or paste its rows."
        elif PureWindowsPath(named).name != tables[0]:
            notice = f"Its loads are from {tables[0]}, though it names {named}."
    elif tables:
        notice = f"It lists its own loads, so {tables[0]} was not used."
    return Upload(path.name, editable(document), notice)
