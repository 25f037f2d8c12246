"""A case as plain data to edit, and that data as the text of a case file that stands alone."""

import re
from copy import deepcopy
from math import inf
from pathlib import Path
from typing import Any, ClassVar

import yaml

from groundbeam.inputs.case import Case, case_of, top_of
from groundbeam.inputs.case_keys import FIELDS
from groundbeam.inputs.case_loads import named_table
from groundbeam.inputs.load_table import load_rows
from groundbeam.inputs.yaml_file import Document, document_in


def drafted(document: Document) -> dict[str, Any]:
    """The same case, with each short form spelt out and a table's loads listed."""
    top_of(document)
    data = deepcopy(document.data)
    if isinstance(data["soil"], str):
        data["soil"] = {"name": data["soil"]}
    for name in FIELDS if isinstance(soil := data["soil"], dict) else ():
        if isinstance(soil.get(name), str):
            soil[name] = {"mean": soil[name]}
    if isinstance(data["loads"], str):
        data["loads"] = [values for values, _ in load_rows(named_table(document, data["loads"]))]
    return data


class _Writer(yaml.SafeDumper):
    # Our reader takes all else as text, so only these need quotes.
    yaml_implicit_resolvers: ClassVar[Any] = {  # type: ignore[misc]
        None: [("tag:yaml.org,2002:null", re.compile(r"(~|null|Null|NULL|)$"))]
    }

    def serialize_node(self, node: Any, parent: Any, index: Any) -> None:
        """A load takes one line."""
        if isinstance(parent, yaml.SequenceNode) and isinstance(node, yaml.MappingNode):
            node.flow_style = True
        super().serialize_node(node, parent, index)

    def ignore_aliases(self, data: Any) -> bool:
        return True


def as_yaml(data: dict[str, Any]) -> str:
    return yaml.dump(data, Dumper=_Writer, sort_keys=False, allow_unicode=True, width=inf)


def case_in(text: str, name: str = "case.yml", *, reinforced: bool = True) -> Case:
    """As `load_case`, for the text of a file."""
    return case_of(document_in(text, Path(name)), reinforced=reinforced)
