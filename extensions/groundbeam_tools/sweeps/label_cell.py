"""The cell tagged `labels`, in which a user's notebook names its parameters and results."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from groundbeam.errors import InputError, unknown
from groundbeam_tools.notebooks import Notebook, has_tag

TAG = "labels"
LONGEST_LABEL = 300
EXAMPLE = "span_m: Span of the beam l, m"


def read_labels(notebook: Notebook) -> dict[str, str]:
    """Each label by its name. Nothing after the first colon of a line has a special meaning."""
    cells = [cell for cell in notebook.cells if has_tag(cell, TAG)]
    if not cells:
        return {}
    if len(cells) > 1:
        raise InputError(f"{notebook.path}: {len(cells)} cells are tagged `{TAG}`: keep one")
    (cell,) = cells
    place = f"{notebook.path}, the cell tagged `{TAG}`"
    if cell["cell_type"] == "code":
        raise InputError(f"{place}: is a code cell. Make it a Raw cell of lines like `{EXAMPLE}`")

    labels: dict[str, str] = {}
    for number, line in enumerate(cell["source"].split("\n"), start=1):
        if not line.strip():
            continue
        name, colon, label = (part.strip() for part in line.partition(":"))
        if not colon or not name.isidentifier():
            mistake = f"write a name, a colon and its label, as in `{EXAMPLE}`"
        elif name in labels:
            mistake = f"{name} has a label already: keep one"
        elif not label:
            mistake = f"{name} has no label: write one after the colon, or drop the line"
        elif len(label) > LONGEST_LABEL:
            mistake = (
                f"the label of {name} has {len(label)} characters: use {LONGEST_LABEL} at most"
            )
        else:
            labels[name] = label
            continue
        raise InputError(f"{place}, line {number}: {mistake}")
    return labels


def without_labels(notebook: Notebook) -> Notebook:
    """The notebook as it is run, so that a new label makes no stored run stale."""
    return replace(notebook, cells=[cell for cell in notebook.cells if not has_tag(cell, TAG)])


def unused_labels(labelled: Iterable[str], names: Collection[str]) -> list[str]:
    """A warning for each label that belongs to none of the parameters and results, `names`."""
    return [
        f"a label was not used: {unknown('parameter or result', name, names)}"
        for name in labelled
        if name not in names
    ]
