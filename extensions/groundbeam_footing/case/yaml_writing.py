"""Writing plain data as the YAML of a case file, with the comments that it was read with."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import Any, ClassVar

import yaml

from groundbeam.errors import InputError
from groundbeam_footing.case.yaml_file import Document, Keys, document_in
from groundbeam_footing.tables.decoding import number

_LINE_BREAK = re.compile("\r\n|[\n\r\x85\u2028\u2029]")  # as YAML counts lines


class _Writer(yaml.SafeDumper):
    # Our reader takes all else as text, so only these need quotes.
    yaml_implicit_resolvers: ClassVar[Any] = {  # type: ignore[misc]
        None: [("tag:yaml.org,2002:null", re.compile(r"(~|null|Null|NULL|)$"))]
    }

    def serialize_node(self, node: Any, parent: Any, index: Any) -> None:
        """A load takes one line, and so does any text."""
        if isinstance(parent, yaml.SequenceNode) and isinstance(node, yaml.MappingNode):
            node.flow_style = True
        if isinstance(node, yaml.ScalarNode) and _LINE_BREAK.search(node.value):
            node.style = '"'
        super().serialize_node(node, parent, index)

    def ignore_aliases(self, data: Any) -> bool:
        return True


# A spreadsheet's cell may be a subclass of text.
_Writer.add_multi_representer(str, lambda writer, text: writer.represent_str(str(text)))


def as_yaml(data: Any, *, flow: bool = False) -> str:
    style = {"sort_keys": False, "allow_unicode": True, "default_flow_style": flow}
    return yaml.dump(data, Dumper=_Writer, width=inf, **style)  # type: ignore[call-overload]


def on_one_line(value: Any) -> str:
    return as_yaml([value], flow=True).strip()[1:-1]


@dataclass
class Comments:
    """A document's comments, each with the key that it stands above or beside."""

    data: Any = None
    """The document's own, by which a list's item is known again after the list has changed."""
    head: list[str] = field(default_factory=list)
    above: dict[Keys, list[str]] = field(default_factory=dict)
    beside: dict[Keys, str] = field(default_factory=dict)
    foot: list[str] = field(default_factory=list)


def _comments_by_line(text: str) -> dict[int, str]:
    """Between two tokens there is nothing but space and comments."""
    comments, end, line = {}, 0, 1
    for token in yaml.scan(text, Loader=yaml.SafeLoader):
        gap = text[end : token.start_mark.index]
        if getattr(token, "style", None) in ("|", ">"):  # its first line may end in a comment
            gap += _LINE_BREAK.split(text[token.start_mark.index : token.end_mark.index])[0]
        for offset, part in enumerate(_LINE_BREAK.split(gap)):
            if "#" in part:
                comments[line + offset] = part[part.index("#") :]
        if token.end_mark.index >= end:
            end, line = token.end_mark.index, token.end_mark.line + 1
    return comments


def comments_of(document: Document) -> Comments:
    comments, lines = Comments(document.data), _LINE_BREAK.split(document.text)
    starts: dict[int, Keys] = {}
    for keys, line in document.lines.items():
        if keys:
            starts.setdefault(line, keys)  # the outermost key on the line comes first
    for line, comment in _comments_by_line(document.text).items():
        before = max((start for start in starts if start <= line), default=None)
        after = min((start for start in starts if start > line), default=None)
        if before is None:
            comments.head.append(comment)
        elif lines[line - 1].strip() != comment:
            earlier = comments.beside.get(starts[before])
            comments.beside[starts[before]] = f"{earlier}  {comment}" if earlier else comment
        elif after is None:
            comments.foot.append(comment)
        else:
            comments.above.setdefault(starts[after], []).append(comment)
    return comments


def _meaning(item: Any) -> Any:
    """A list's item with its numbers as numbers, and without its zeros, which are defaults."""
    if not isinstance(item, dict):
        return item
    values = dict(item)
    for name, text in item.items():
        with suppress(InputError):
            values[name] = number(text) if isinstance(text, str) else text
    return {name: value for name, value in values.items() if value != 0}


def _item_now(index: int, old: list[Any], new: list[Any]) -> int | None:
    """Where a list's item has gone. One that was edited is known by its place, if that is free."""
    if new[index : index + 1] == [old[index]]:
        return index
    old, new = list(map(_meaning, old)), list(map(_meaning, new))
    places = [place for place, item in enumerate(new) if item == old[index]]
    if places:
        return min(places, key=lambda place: abs(place - index))
    return index if len(new) == len(old) and new[index] not in old else None


def _keys_now(keys: Keys, old: Any, new: Any) -> Keys:
    """As many of `keys` as still lead somewhere, in the terms of the new data."""
    now: list[str | int] = []
    for step in keys:
        if isinstance(step, int) and isinstance(old, list) and isinstance(new, list):
            place: Any = _item_now(step, old, new)
        else:
            place = step if isinstance(new, dict) and step in new and step in old else None
        if place is None:
            break
        now.append(place)
        old, new = old[step], new[place]
    return tuple(now)


def with_comments(data: dict[str, Any], comments: Comments) -> str:
    """The comments of a key that is gone move up to its block, so that none is lost."""
    text = as_yaml(data)
    if not data or not (comments.head or comments.above or comments.beside or comments.foot):
        return text
    line_of = document_in(text, Path()).lines
    above: dict[int, list[str]] = defaultdict(list)
    beside: dict[int, str] = {}
    for keys in {**comments.above, **comments.beside}:
        now = _keys_now(keys, comments.data, data)
        line = line_of.get(now, 1)
        above[line] += comments.above.get(keys, [])
        if keys in comments.beside and len(now) == len(keys) and line not in beside:
            beside[line] = f"  {comments.beside[keys]}"
        elif keys in comments.beside:
            above[line].append(comments.beside[keys])
    written = list(comments.head)
    for line, content in enumerate(text.rstrip("\n").split("\n"), start=1):
        indent = content[: len(content) - len(content.lstrip())]
        written += [indent + comment for comment in above[line]]
        written.append(content + beside.get(line, ""))
    return "\n".join([*written, *comments.foot, ""])
