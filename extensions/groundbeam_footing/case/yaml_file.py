"""A YAML file as plain text in lists and mappings, with the line on which each key stands.

Scalars stay text, so YAML's own guesses (`1e6` a string, `010` eight, `no` false) never apply,
and no tag builds an object.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from groundbeam.errors import InputError
from groundbeam_footing.tables.decoding import decode, read_bytes

MOST_BYTES = 250_000
MOST_DEPTH = 12
MOST_ALIASES = 2_000
MOST_VALUES = 50_000  # after aliases are followed

Keys = tuple[str | int, ...]


class MistakeError(InputError):
    """A mistake in a document. Its parts are kept too, for a form to show it beside its field."""

    keys: Keys = ()
    cause: str = ""


@dataclass
class Document:
    path: Path
    data: Any = None
    lines: dict[Keys, int] = field(default_factory=dict)
    text: str = ""

    def error(self, keys: Keys, message: str, line: int | None = None) -> InputError:
        """An error that names the file, the line and the key."""
        known = next((keys[:n] for n in range(len(keys), 0, -1) if keys[:n] in self.lines), None)
        line = line or (self.lines[known] if known else None)
        place = "".join(f"[{k + 1}]" if isinstance(k, int) else f".{k}" for k in keys).lstrip(".")
        parts = [f"{self.path}, line {line}" if line else str(self.path), place, message]
        error = MistakeError(": ".join(filter(None, parts)))
        error.keys, error.cause = keys, message
        return error


def _refuse_excess(document: Document, text: str) -> None:
    """Read the events alone, which takes no recursion and expands no alias."""
    depth = aliases = 0
    for event in yaml.parse(text, Loader=yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        line = event.start_mark.line + 1 if event.start_mark else None
        tag = getattr(event, "tag", None)
        if depth > MOST_DEPTH:
            raise document.error((), f"is nested more than {MOST_DEPTH} levels deep", line)
        if aliases > MOST_ALIASES:
            raise document.error((), f"has more than {MOST_ALIASES} aliases", line)
        if tag and not re.fullmatch(r"tag:yaml\.org,2002:(str|int|float|bool|map|seq)", tag):
            raise document.error((), f"the tag {tag} is not allowed: write a plain value", line)


class _Walk:
    def __init__(self, document: Document) -> None:
        self.document, self.values = document, 0

    def value(self, node: yaml.Node, keys: Keys, depth: int = 0) -> Any:
        self.values += 1
        if self.values > MOST_VALUES or depth > MOST_DEPTH:
            limits = f"{MOST_VALUES} values or {MOST_DEPTH} levels"
            raise self.document.error((), f"holds more than {limits} once its aliases are followed")
        self.document.lines.setdefault(keys, node.start_mark.line + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*keys, i), depth + 1) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, keys, depth + 1)
        return None if node.tag.endswith(":null") else node.value.strip()

    def mapping(self, node: yaml.MappingNode, keys: Keys, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise self.document.error(keys, "a key must be a plain word", line)
            name = key.value.strip().lower()
            if name == "<<":
                found = self.value(value, keys, depth)
                for base in found if isinstance(found, list) else [found]:
                    if not isinstance(base, dict):
                        raise self.document.error(keys, "<< must be followed by a mapping", line)
                    merged = base | merged
                continue
            if node.flow_style and own and name[:1].isdigit() and value.value == "":
                last, before = list(own.items())[-1]
                raise self.document.error(
                    (*keys, last),
                    f"inside braces a comma ends the value, so the {name} of {before},{name} is "
                    f"read as a key: write {before}.{name} with a decimal point",
                    line,
                )
            if name in own:
                raise self.document.error((*keys, name), "this key is repeated: keep one", line)
            self.document.lines[(*keys, name)] = line
            own[name] = self.value(value, (*keys, name), depth)
        return merged | own


def read_document(path: Path) -> Document:
    return document_in(decode(read_bytes(path, MOST_BYTES), path), path)


def document_in(text: str, path: Path) -> Document:
    # Text pasted from a page or a word processor is often indented with no-break spaces.
    text = re.sub(r"[ \t]+$", "", text.replace("\u00a0", " "), flags=re.MULTILINE)
    document = Document(path, text=text)
    try:
        _refuse_excess(document, text)
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        problem = " ".join(filter(None, [error.context, error.problem]))
        cure = ": use spaces, not tabs" if r"'\t'" in problem else ""
        raise document.error((), f"is not valid YAML ({problem}){cure}", line) from None
    except yaml.YAMLError:
        raise document.error((), "holds a control character, so it is not YAML text") from None
    if root is None:
        raise document.error((), "is empty")
    document.data = _Walk(document).value(root, ())
    return document
