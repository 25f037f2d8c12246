"""A formula that the student was to write may call none of groundbeam's three packages."""

from importlib import import_module

import pytest

from groundbeam.catalogue import class_name
from groundbeam_footing.tables.table import is_numeric
from groundbeam_tools.classroom import marking
from groundbeam_tools.notebooks import text_of
from groundbeam_tools.packages import FOLDERS

# Each stays within its own package.
CALLS = {
    "groundbeam": lambda: class_name("B25"),
    "groundbeam_footing": lambda: is_numeric("1"),
    "groundbeam_tools": lambda: text_of("a"),
}


def answer_to_formula(function):
    return marking.answer(marking.Formula("double", 1, probes=[(3,)]), {"double": function})


@pytest.mark.parametrize("package", FOLDERS)
def test_a_formula_that_calls_a_package_of_ours_gives_no_answer(package):
    def double(x):
        CALLS[package]()
        return 2 * x

    assert answer_to_formula(double) == {"error": "library"}


def test_an_import_is_no_call_though_it_passes_the_forwarding_of_old_names():
    def double(x):
        with pytest.raises(ImportError):
            import_module("absent")
        return 2 * x

    assert answer_to_formula(double) == {"value": [[6.0]]}


def test_a_folder_that_only_begins_with_a_packages_name_is_the_students_own():
    names = {}
    path = f"{FOLDERS['groundbeam_tools']}_notes/mine.py"
    exec(compile("def double(x): return 2 * x", path, "exec"), names)
    assert answer_to_formula(names["double"]) == {"value": [[6.0]]}
