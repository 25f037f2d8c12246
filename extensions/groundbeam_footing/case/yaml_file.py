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

_PLAIN_TAG = re.compile(r"tag:yaml\.org,2002:(str|int|float|bool|map|seq)")

# The path to a value: the keys of mappings and the indices of lists, from the top down.
Keys = tuple[str | int, ...]


class MistakeError(InputError):
    """A mistake in a document. Its parts are kept too, for a form to show it beside its field."""

    keys: Keys = ()
    cause: str = ""


def _dotted(keys: Keys) -> str:
    """Write a path as in `loads[1].x_m`, where a list's items count from 1."""
    steps = [f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys]
    return "".join(steps).lstrip(".")


@dataclass
class Document:
    path: Path
    data: Any = None
    lines: dict[Keys, int] = field(default_factory=dict)
    text: str = ""

    def _nearest_line(self, keys: Keys) -> int | None:
        """Return the line of a key or, if it is absent, that of the nearest block around it."""
        while keys:
            if keys in self.lines:
                return self.lines[keys]
            keys = keys[:-1]
        return None

    def error(self, keys: Keys, message: str, line: int | None = None) -> InputError:
        """Return an error that names the file, the line and the key."""
        line = line or self._nearest_line(keys)
        location = f"{self.path}, line {line}" if line else str(self.path)
        error = MistakeError(": ".join(filter(None, [location, _dotted(keys), message])))
        error.keys = keys
        error.cause = message
        return error


def _require_within_limits(document: Document) -> None:
    """Refuse deep nesting, too many aliases, and any tag that is not a plain value's.

    This reads only the parser's events, which takes no recursion and expands no alias.
    """
    depth = 0
    aliases = 0
    for event in yaml.parse(document.text, Loader=yaml.SafeLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        elif isinstance(event, yaml.AliasEvent):
            aliases += 1
        line = event.start_mark.line + 1 if event.start_mark else None
        if depth > MOST_DEPTH:
            raise document.error((), f"is nested more than {MOST_DEPTH} levels deep", line)
        if aliases > MOST_ALIASES:
            raise document.error((), f"has more than {MOST_ALIASES} aliases", line)
        tag = getattr(event, "tag", None)  # only some kinds of event have one
        if tag and not _PLAIN_TAG.fullmatch(tag):
            raise document.error((), f"the tag {tag} is not allowed: write a plain value", line)


class _NodeReader:
    """Turns YAML's nodes into text, lists and dicts, and records their lines in the document."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.values_read = 0

    def value(self, node: yaml.Node, keys: Keys, depth: int = 0) -> Any:
        self.values_read += 1
        if self.values_read > MOST_VALUES or depth > MOST_DEPTH:
            limits = f"{MOST_VALUES} values or {MOST_DEPTH} levels"
            raise self.document.error((), f"holds more than {limits} once its aliases are followed")
        self.document.lines.setdefault(keys, node.start_mark.line + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*keys, i), depth + 1) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys, depth + 1)
        if node.tag.endswith(":null"):
            return None
        return node.value.strip()

    def _mapping(self, node: yaml.MappingNode, keys: Keys, depth: int) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        for key_node, value_node in node.value:
            line = key_node.start_mark.line + 1
            if not isinstance(key_node, yaml.ScalarNode):
                raise self.document.error(keys, "a key must be a plain word", line)
            name = key_node.value.strip().lower()
            if name == "<<":
                for base in self._merged_mappings(value_node, keys, depth, line):
                    inherited = base | inherited  # the earlier mapping wins
                continue
            # YAML reads {x_m: 1,5} as x_m: 1, and then a key 5 with no value.
            is_bare_number = name[:1].isdigit() and value_node.value == ""
            if node.flow_style and entries and is_bare_number:
                raise self._decimal_comma_error(entries, name, keys, line)
            if name in entries:
                raise self.document.error((*keys, name), "this key is repeated: keep one", line)
            self.document.lines[(*keys, name)] = line
            entries[name] = self.value(value_node, (*keys, name), depth)
        return inherited | entries

    def _merged_mappings(
        self, node: yaml.Node, keys: Keys, depth: int, line: int
    ) -> list[dict[str, Any]]:
        """Return the mapping, or the list of mappings, that follows YAML's merge key `<<`."""
        value = self.value(node, keys, depth)
        mappings = value if isinstance(value, list) else [value]
        if not all(isinstance(mapping, dict) for mapping in mappings):
            raise self.document.error(keys, "<< must be followed by a mapping", line)
        return mappings

    def _decimal_comma_error(
        self, entries: dict[str, Any], decimals: str, keys: Keys, line: int
    ) -> InputError:
        last_key, whole = list(entries.items())[-1]
        return self.document.error(
            (*keys, last_key),
            f"inside braces a comma ends the value, so the {decimals} of {whole},{decimals} is "
            f"read as a key: write {whole}.{decimals} with a decimal point",
            line,
        )


def read_document(path: Path) -> Document:
    return document_in(decode(read_bytes(path, MOST_BYTES), path), path)


def document_in(text: str, path: Path) -> Document:
    """Parse the text of a file. No file is opened: `path` is only recorded."""
    # Text pasted from a page or a word processor is often indented with no-break spaces.
    text = re.sub(r"[ \t]+$", "", text.replace("\u00a0", " "), flags=re.MULTILINE)
    document = Document(path, text=text)
    try:
        _require_within_limits(document)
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
    document.data = _NodeReader(document).value(root, ())
    return document
