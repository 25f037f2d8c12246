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
        """Keep each mapping in a list, such as a load, on one line, and any text too."""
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
    """Write data as YAML, in indented blocks or, with `flow`, in braces and brackets."""
    return yaml.dump(
        data,
        Dumper=_Writer,
        width=inf,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=flow,
    )


def on_one_line(value: Any) -> str:
    # Inside a list, a lone value is quoted as it must be between braces, and gets no end marker.
    in_a_list = as_yaml([value], flow=True).strip()
    return in_a_list.removeprefix("[").removesuffix("]")


@dataclass
class Comments:
    """A document's comments, each with the key that it stands above or beside."""

    data: Any = None
    """The document's data, which is needed to find a list's item again after an edit."""
    head: list[str] = field(default_factory=list)
    above: dict[Keys, list[str]] = field(default_factory=dict)
    beside: dict[Keys, str] = field(default_factory=dict)
    foot: list[str] = field(default_factory=list)


def _comments_by_line(text: str) -> dict[int, str]:
    """Find the comments in the gaps between YAML's tokens, where there is otherwise only space."""
    comments = {}
    gap_start = 0
    gap_line = 1
    for token in yaml.scan(text, Loader=yaml.SafeLoader):
        start, end = token.start_mark.index, token.end_mark.index
        gap = text[gap_start:start]
        if isinstance(token, yaml.ScalarToken) and token.style in ("|", ">"):
            # The first line of a block of text may end in a comment.
            gap += _LINE_BREAK.split(text[start:end])[0]
        for line, content in enumerate(_LINE_BREAK.split(gap), start=gap_line):
            if "#" in content:
                comments[line] = content[content.index("#") :]
        if end >= gap_start:
            gap_start = end
            gap_line = token.end_mark.line + 1
    return comments


def comments_of(document: Document) -> Comments:
    comments = Comments(document.data)
    text_lines = _LINE_BREAK.split(document.text)
    keys_on_line: dict[int, Keys] = {}
    for keys, line in document.lines.items():
        if keys:
            keys_on_line.setdefault(line, keys)  # the outermost key on the line comes first

    for line, comment in _comments_by_line(document.text).items():
        previous_key_line = max((other for other in keys_on_line if other <= line), default=None)
        next_key_line = min((other for other in keys_on_line if other > line), default=None)
        fills_its_line = text_lines[line - 1].strip() == comment
        if previous_key_line is None:
            comments.head.append(comment)
        elif not fills_its_line:
            keys = keys_on_line[previous_key_line]
            earlier = comments.beside.get(keys)
            comments.beside[keys] = f"{earlier}  {comment}" if earlier else comment
        elif next_key_line is None:
            comments.foot.append(comment)
        else:
            comments.above.setdefault(keys_on_line[next_key_line], []).append(comment)
    return comments


def _comparable(item: Any) -> Any:
    """Return a list's item with its numbers parsed, and without its zeros, which are defaults."""
    if not isinstance(item, dict):
        return item
    values = dict(item)
    for name, text in item.items():
        if isinstance(text, str):
            with suppress(InputError):
                values[name] = number(text)
    return {name: value for name, value in values.items() if value != 0}


def _index_after_edit(index: int, old: list[Any], new: list[Any]) -> int | None:
    """Return the index in `new` of the item `old[index]`, or None if it was removed."""
    if index < len(new) and new[index] == old[index]:
        return index
    old = [_comparable(item) for item in old]
    new = [_comparable(item) for item in new]
    matches = [new_index for new_index, item in enumerate(new) if item == old[index]]
    if matches:
        return min(matches, key=lambda new_index: abs(new_index - index))
    was_edited_in_place = len(new) == len(old) and new[index] not in old
    return index if was_edited_in_place else None


def _keys_after_edit(keys: Keys, old: Any, new: Any) -> Keys:
    """Translate a path in the old data into one in the new, as far as it still leads anywhere."""
    new_keys: list[str | int] = []
    for key in keys:
        new_key: str | int | None = None
        if isinstance(key, int) and isinstance(old, list) and isinstance(new, list):
            new_key = _index_after_edit(key, old, new)
        elif isinstance(new, dict) and key in new and key in old:
            new_key = key
        if new_key is None:
            break
        new_keys.append(new_key)
        old, new = old[key], new[new_key]
    return tuple(new_keys)


def _place_comments(
    comments: Comments, data: dict[str, Any], line_of: dict[Keys, int]
) -> tuple[dict[int, list[str]], dict[int, str]]:
    """Return the comments that go above each line of the new text, and those that go beside it."""
    above: dict[int, list[str]] = defaultdict(list)
    beside: dict[int, str] = {}
    for keys in dict.fromkeys([*comments.above, *comments.beside]):
        new_keys = _keys_after_edit(keys, comments.data, data)
        line = line_of.get(new_keys, 1)
        above[line] += comments.above.get(keys, [])
        if keys not in comments.beside:
            continue
        key_remains = len(new_keys) == len(keys)
        if key_remains and line not in beside:
            beside[line] = comments.beside[keys]
        else:
            above[line].append(comments.beside[keys])
    return above, beside


def with_comments(data: dict[str, Any], comments: Comments) -> str:
    """Write edited data as YAML, with the comments of the document that it came from.

    The comments of a key that is gone move up to its block, so that none is lost.
    """
    text = as_yaml(data)
    has_comments = comments.head or comments.above or comments.beside or comments.foot
    if not data or not has_comments:
        return text
    above, beside = _place_comments(comments, data, document_in(text, Path()).lines)
    written = list(comments.head)
    for line, content in enumerate(text.rstrip("\n").split("\n"), start=1):
        indent = content.removesuffix(content.lstrip())
        written += [indent + comment for comment in above.get(line, [])]
        written.append(f"{content}  {beside[line]}" if line in beside else content)
    written += comments.foot
    return "\n".join(written) + "\n"
