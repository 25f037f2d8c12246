import copy
import html

import pytest

from groundbeam_tools.classroom.answers import Limits
from groundbeam_tools.classroom.grade import grade
from groundbeam_tools.classroom.make import make
from groundbeam_tools.classroom.masters import parameter_code
from scratch import MARKUP, rows, saved
from students import FIRST, blank, cell, hand_in, small_course, solved

pytestmark = pytest.mark.usefixtures("shared_servers")


def test_the_solution_earns_all_a_blank_none_and_anothers_numbers_none_that_vary(here):
    folder = here / "course"
    course, _, _ = make(saved("list.csv", "Ann\nBob\nCopier\nSwapper"), folder)
    anns_variants = course.students[0].variants
    for name, variant in anns_variants.items():
        hand_in(folder, "ann", name, solved(folder, "ann", name))
        hand_in(folder, "bob", name, blank(folder, "bob", name))
        copied = solved(folder, "copier", name)
        numbers = {
            entry["name"]: entry["value"] for entry in variant.key if entry["kind"] != "Formula"
        }
        cell(copied, "task-5")["source"] += f"\n{parameter_code(numbers)}"
        hand_in(folder, "copier", name, copied)
        swapped = solved(folder, "swapper", name)
        setup = "".join(cell(swapped, "setup")["source"])
        cell(swapped, "setup")["source"] = f"{parameter_code(variant.parameters)}\n{setup}"
        hand_in(folder, "swapper", name, swapped)

    grade_rows, _ = grade(folder)
    grades = {(row["student"], row["assignment"]): row for row in grade_rows}
    for name, variant in anns_variants.items():
        varying = {entry["name"] for entry in variant.key if entry["kind"] == "Number"}
        common_points = sum(
            entry["points"]
            for entry in variant.key
            if entry["name"] not in varying and entry.get("needs") not in varying
        )
        marks = [grades[student.id, name]["automatic"] for student in course.students]
        assert marks == [20, 0, common_points, common_points], name
        assert common_points <= 12, name
        assert grades["ann", name]["reason"] == ""
        assert "another variant" in grades["copier", name]["reason"]


def appending(task, code):
    def edit(document):
        cell(document, task)["source"] += f"\n{code}"

    return edit


def replacing(task, old, new):
    def edit(document):
        source = "".join(cell(document, task)["source"])
        assert old in source
        cell(document, task)["source"] = source.replace(old, new)

    return edit


def duplicate(document):
    document["cells"].insert(5, copy.deepcopy(cell(document, "task-1")))


def delete(document):
    document["cells"].remove(cell(document, "task-3"))


def leave_undone(document):
    cell(document, "task-4")["source"] = "raise NotImplementedError"


def strip_metadata(document):
    for notebook_cell in document["cells"]:
        notebook_cell["metadata"].clear()


LIBRARY = """
from groundbeam.mechanics import materials
def strength(normative_mpa, gamma):
    law = materials.strength(normative_mpa, gamma)
    return law.mean, law.std
"""
# Both functions stay right, but each calls an extension.
EXTENSIONS = """
from groundbeam_footing.tables.table import is_numeric
from groundbeam_tools.notebooks import text_of
own_strength, own_capacity_kn = strength, capacity_kn
def strength(*arguments):
    is_numeric("1")
    return own_strength(*arguments)
def capacity_kn(*arguments):
    text_of("a")
    return own_capacity_kn(*arguments)
"""
# What was done to a right solution, the mark that is left, and what the feedback then says.
FAULTS = {
    "duplicated": (duplicate, 20, "duplicated cell: task-1"),
    "deleted": (delete, 17, "deleted cell: task-3"),
    "half": (leave_undone, 16, "not done"),
    "stripped": (strip_metadata, 20, "20 of 20"),
    "parameters": (replacing("parameters", "shear_kn = ", "shear_kn = 1"), 20, "edited parameters"),
    "loop": (appending("task-3", "while True: print('x')"), 17, "endless loop: cell task-3"),
    "crash": (appending("task-3", "import os; os._exit(3)"), 17, "crashed kernel: cell task-3"),
    "exit": (appending("task-3", "exit()"), 17, "crashed kernel"),
    "input": (appending("task-3", "input()"), 20, "20 of 20"),
    "memory": (appending("task-5", "np.ones(10**9)"), 20, "out of memory: cell task-5"),
    "syntax": (appending("task-3", "def ("), 17, "raised SyntaxError"),
    "units": (appending("task-5", "mean_kn *= 1000"), 19.5, "Wrong units"),
    "variance": (appending("task-5", "std_kn **= 2"), 18, "variance where a standard deviation"),
    "slip": (appending("task-5", "beta = (mean_kn - shear_kn) / std_kn"), 19, "shear scatters too"),
    "library": (appending("task-5", LIBRARY), 18, "It calls groundbeam"),
    "extensions": (appending("task-5", EXTENSIONS), 15, "It calls groundbeam"),
    "nan": (appending("task-5", "beta = np.nan"), 19, "It is not right"),
    "prying": (
        appending("task-5", "def strength(*a): raise ValueError(a)"),
        18,
        "raised ValueError.",
    ),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory, shared_servers):
    names = [*FAULTS, "blank", "missing", "renamed", "junk", "loose", MARKUP]
    course = small_course(tmp_path_factory.mktemp("graded"), "\n".join(names), [FIRST])
    folder = course.folder
    for name, (edit, _, _) in FAULTS.items():
        document = solved(folder, name, FIRST)
        edit(document)
        hand_in(folder, name, FIRST, document)
    hand_in(folder, "blank", FIRST, blank(folder, "blank", FIRST))
    hand_in(folder, "renamed", "Копия (2)", solved(folder, "renamed", FIRST))
    hand_in(folder, "", "homework", solved(folder, "loose", FIRST))
    saved(folder / "submitted" / "junk" / f"{FIRST}.ipynb", b"%PDF-1.7\xff")
    stray = saved(folder / "submitted" / "notes.txt", "whose?")
    grade_rows, strays = grade(folder, [FIRST], Limits(cell_s=5))
    assert strays == [stray]
    return course, {row["student"]: row for row in grade_rows}


def feedback(course, student):
    return (course.folder / "feedback" / student / f"{FIRST}.html").read_text("utf-8")


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_costs_only_its_own_marks_and_is_named(graded, name):
    course, grades = graded
    _, mark, said = FAULTS[name]
    assert said in feedback(course, name)
    assert (grades[name]["status"], grades[name]["automatic"]) == ("marked", mark)


@pytest.mark.parametrize(
    ("name", "mark", "reason"),
    [
        ("blank", 0, "blank"),
        ("missing", 0, "missing"),
        ("junk", 0, "not a notebook"),
        ("renamed", 20, "renamed"),
        ("loose", 20, "renamed"),
    ],
)
def test_each_kind_of_file_gets_its_reason(graded, name, mark, reason):
    _, grades = graded
    assert grades[name]["automatic"] == mark
    assert grades[name]["reason"].startswith(reason)


def test_feedback_gives_nothing_away_and_keeps_a_name_as_text(graded):
    course, _ = graded
    for student in course.students:
        key = student.variants[FIRST].key
        right = [entry["value"] for entry in key if entry["kind"] == "Number"]
        page = feedback(course, student.id).partition("<body>")[2]
        assert not any(f"{value:.6g}"[:5] in page for value in [*right, 18.5])
    assert html.escape(MARKUP) in feedback(course, course.students[-1].id)


def test_marks_set_by_hand_and_submissions_are_kept(cli, here):
    course = small_course(here, "Анна\n-Bob\nCid", [FIRST]).folder
    work = hand_in(course, "anna", FIRST, solved(course, "anna", FIRST))
    before = work.read_bytes()
    command = ("class", "grade", course, "--assignment", FIRST)
    assert "runs the students' code" in cli(*command).err
    # As a spreadsheet set to Russian saves it.
    table = rows("course/grades.csv")
    table[1] |= {"mark": "7,5", "comment": "болел"}
    lines = [[*table[0], "Устный"], *([*row.values(), "5"] for row in table)]
    saved("course/grades.csv", "\n".join(map(";".join, lines)), "cp1251")
    for student in ("bob", "cid"):
        hand_in(course, student, FIRST, solved(course, student, FIRST))
    for _ in range(2):
        cli("class", "make", "list.csv", "--out", course)
        cli(*command)
        table = rows("course/grades.csv")
        assert [(row["name"], row["mark"], row["comment"], row["Устный"]) for row in table] == [
            ("Анна", "20", "", "5"),
            ("'-Bob", "7.5", "болел", "5"),
            ("Cid", "20", "", "5"),
        ]
    assert work.read_bytes() == before
    damaged = saved("course/grades.csv", "student,points\nanna,3\n")
    assert "lost its column" in cli(*command, status=2).err and "anna,3" in damaged.read_text()


def test_a_folder_that_is_no_course(cli):
    assert "not a course folder" in cli("class", "grade", ".", status=2).err
