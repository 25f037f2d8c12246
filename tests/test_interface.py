"""What users' programs rely on. To add to the list: python tests/test_interface.py"""

import inspect
from pathlib import Path

import groundbeam
from groundbeam import marking
from groundbeam.workflow import notebooks, schema
from groundbeam.workflow.cli import parser
from groundbeam.workflow.publishing.reference import commands

LISTED = Path(__file__).with_name("interface.txt")


def calls(name, thing):
    yield name
    if inspect.isclass(thing):
        for member, value in vars(thing).items():
            if not member.startswith("_") and member not in vars(thing).get("__annotations__", ()):
                yield from calls(f"{name}.{member}", value)
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
        for place, (key, given) in enumerate(inspect.signature(thing).parameters.items()):
            where = "keyword" if given.kind == given.KEYWORD_ONLY else place
            yield f"{name}({where}: {key}{'' if given.default is given.empty else ', optional'})"


def interface():
    for module in (groundbeam, marking):
        for name in module.__all__:
            yield from calls(f"{module.__name__}.{name}", getattr(module, name))
    for command in commands(parser()):
        for action in command._actions[1:]:
            yield f"{command.prog} {''.join(action.option_strings) or action.metavar}"
    for name, block in vars(schema).items():
        if inspect.isclass(block) and issubclass(block, schema.Block):
            yield from (f"case {name}: {key}" for key in block.model_fields)
    for path in notebooks.shipped():
        yield from (f"{path.stem} -p {name}" for name in notebooks.Notebook.read(path).defaults)
        yield from (
            f"{path.stem} gives {name}" for name in notebooks.results(path.read_text("utf-8"))
        )


def test_nothing_is_lost_and_all_is_listed():
    assert set(LISTED.read_text().splitlines()) == set(interface())


if __name__ == "__main__":
    LISTED.write_text("\n".join(sorted({*LISTED.read_text().splitlines(), *interface()})) + "\n")
