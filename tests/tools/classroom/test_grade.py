import copy
import html
from pathlib import Path

import pytest

from groundbeam_tools.classroom.answers import Limits
from groundbeam_tools.classroom.grade import grade
from groundbeam_tools.classroom.make import make
from groundbeam_tools.classroom.masters import assigning
from scratch import MARKUP, rows, saved
from students import blank, cell, hand_in, solved

FIRST = "01_shear_capacity"


def test_the_solution_earns_all_a_blank_none_and_anothers_numbers_none_that_vary(here):
    course, _, _ = make(saved("list.csv", "Ann\nBob\nCopier\nSwapper"), folder := here / "course")
    for name, variant in course.students[0].variants.items():
        hand_in(folder, "ann", name, solved(folder, "ann", name))
        hand_in(folder, "bob", name, blank(folder, "bob", name))
        copied = solved(folder, "copier", name)
        numbers = {e["name"]: e["value"] for e in variant.key if e["kind"] != "Formula"}
        cell(copied, "task-5")["source"] += f"\n{assigning(numbers)}"
        hand_in(folder, "copier", name, copied)
        swapped = solved(folder, "swapper", name)
        setup = "".join(cell(swapped, "setup")["source"])
        cell(swapped, "setup")["source"] = f"{assigning(variant.parameters)}\n{setup}"
        hand_in(folder, "swapper", name, swapped)
    lines = {(line["student"], line["assignment"]): line for line in grade(folder)[0]}
    for name, variant in course.students[0].variants.items():
        varying = {e["name"] for e in variant.key if e["kind"] == "Number"}
        common = sum(e["points"] for e in variant.key if not varying & {e["name"], e.get("needs")})
        marks = [lines[student.id, name]["automatic"] for student in course.students]
        assert marks == [20, 0, common, common] and common <= 12, name
        assert lines["ann", name]["reason"] == ""
        assert "another variant" in lines["copier", name]["reason"]


def then(task, code):
    def edit(document):
        cell(document, task)["source"] += f"\n{code}"

    return edit


def instead(task, old, new):
    def edit(document):
        source = "".join(cell(document, task)["source"])
        assert old in source
        cell(document, task)["source"] = source.replace(old, new)

    return edit


def duplicate(document):
    document["cells"].insert(5, copy.deepcopy(cell(document, "task-1")))


LIBRARY = """
from groundbeam.mechanics import materials
def strength(normative_mpa, gamma):
    law = materials.strength(normative_mpa, gamma)
    return law.mean, law.std
"""
# What was done to a right solution, the mark that is left, and what the feedback then says.
FAULTS = {
    "duplicated": (duplicate, 20, "duplicated cell: task-1"),
    "deleted": (lambda d: d["cells"].remove(cell(d, "task-3")), 17, "deleted cell: task-3"),
    "half": (
        lambda d: cell(d, "task-4").update(source="raise NotImplementedError"),
        16,
        "not done",
    ),
    "stripped": (lambda d: [c["metadata"].clear() for c in d["cells"]], 20, "20 of 20"),
    "parameters": (instead("parameters", "shear_kn = ", "shear_kn = 1"), 20, "edited parameters"),
    "loop": (then("task-3", "while True: print('x')"), 17, "endless loop: cell task-3"),
    "crash": (then("task-3", "import os; os._exit(3)"), 17, "crashed kernel: cell task-3"),
    "exit": (then("task-3", "exit()"), 17, "crashed kernel"),
    "input": (then("task-3", "input()"), 20, "20 of 20"),
    "memory": (then("task-5", "np.ones(10**9)"), 20, "out of memory: cell task-5"),
    "syntax": (then("task-3", "def ("), 17, "raised SyntaxError"),
    "units": (then("task-5", "mean_kn *= 1000"), 19.5, "Wrong units"),
    "variance": (then("task-5", "std_kn **= 2"), 18, "variance where a standard deviation"),
    "slip": (then("task-5", "beta = (mean_kn - shear_kn) / std_kn"), 19, "shear scatters too"),
    "library": (then("task-5", LIBRARY), 18, "It calls groundbeam"),
    "nan": (then("task-5", "beta = np.nan"), 19, "It is not right"),
    "prying": (then("task-5", "def strength(*a): raise ValueError(a)"), 18, "raised ValueError."),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graded")
    names = [*FAULTS, "blank", "missing", "renamed", "junk", "loose", MARKUP]
    course = make(saved(folder / "list.csv", "\n".join(names)), folder := folder / "course")[0]
    for name, (edit, _, _) in FAULTS.items():
        edit(document := solved(folder, name, FIRST))
        hand_in(folder, name, FIRST, document)
    hand_in(folder, "blank", FIRST, blank(folder, "blank", FIRST))
    hand_in(folder, "renamed", "Копия (2)", solved(folder, "renamed", FIRST))
    hand_in(folder, "", "homework", solved(folder, "loose", FIRST))
    saved(folder / "submitted" / "junk" / f"{FIRST}.ipynb", b"%PDF-1.7\xff")
    stray = saved(folder / "submitted" / "notes.txt", "whose?")
    lines, strays = grade(folder, [FIRST], Limits(cell_s=5))
    assert strays == [stray]
    return course, {line["student"]: line for line in lines}


def feedback(course, student):
    return (course.folder / "feedback" / student / f"{FIRST}.html").read_text("utf-8")


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_costs_only_its_own_marks_and_is_named(graded, name):
    course, lines = graded
    assert FAULTS[name][2] in feedback(course, name)
    assert (lines[name]["status"], lines[name]["automatic"]) == ("marked", FAULTS[name][1])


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
    assert graded[1][name]["automatic"] == mark and graded[1][name]["reason"].startswith(reason)


def test_feedback_gives_nothing_away_and_keeps_a_name_as_text(graded):
    course, _ = graded
    for student in course.students:
        right = [e["value"] for e in student.variants[FIRST].key if e["kind"] == "Number"]
        page = feedback(course, student.id).partition("<body>")[2]
        assert not any(f"{value:.6g}"[:5] in page for value in [*right, 18.5])
    assert html.escape(MARKUP) in feedback(course, course.students[-1].id)


def test_marks_set_by_hand_and_submissions_are_kept(cli):
    cli("class", "make", saved("list.csv", "Анна\n-Bob\nCid"), "--out", course := Path("course"))
    work = hand_in(course, "anna", FIRST, solved(course, "anna", FIRST))
    before, command = work.read_bytes(), ("class", "grade", course, "--assignment", FIRST)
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
        found = [
            (r["name"], r["mark"], r["comment"], r["Устный"]) for r in rows("course/grades.csv")
        ]
        assert found == [
            ("Анна", "20", "", "5"),
            ("'-Bob", "7.5", "болел", "5"),
            ("Cid", "20", "", "5"),
        ]
    assert work.read_bytes() == before
    damaged = saved("course/grades.csv", "student,points\nanna,3\n")
    assert "lost its column" in cli(*command, status=2).err and "anna,3" in damaged.read_text()


def test_a_folder_that_is_no_course(cli):
    assert "not a course folder" in cli("class", "grade", ".", status=2).err
