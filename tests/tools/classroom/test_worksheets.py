"""Moodle's Identifiers, and the keys in a file for upload."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from groundbeam_tools import files
from groundbeam_tools.classroom.course import Course
from groundbeam_tools.classroom.masters import masters_in
from groundbeam_tools.classroom.submissions import collect
from scratch import rows, saved
from students import FIFTH, blank, read_people, small_course, zipped

COURSE = Path("course")
PEOPLE = ["Eva Ost,eva1@example.org", "Eva Ost,eva2@example.org", "Jörg D’Arcy,"]


def worksheet(*numbers, people=PEOPLE):
    lines = [
        f"Teilnehmer/in{number},{person},Keine Abgabe"
        for number, person in zip(numbers, people, strict=True)
    ]
    return "\n".join(["ID,Vollständiger Name,E-Mail-Adresse,Status", *lines])


def owners(course, senders):
    """Whose each folder's file is, and whether in doubt. It is some student's copy, or nobody's."""
    members = {}
    for folder, copy in senders.items():
        notebook = blank(course.folder, copy, FIFTH) if copy else {"cells": []}
        members[f"{folder}_assignsubmission_file/a.ipynb"] = notebook
    saved(course.folder / "submitted" / "all.zip", zipped(members))
    inbox = collect(course, masters_in(course.folder / "source"))
    return [(submission.owner, bool(submission.doubt)) for submission in inbox.submissions]


def exported(cli, to, status=0):
    """What the command prints, once the students have the marks 11, 12 and so on."""
    students = enumerate(Course.read(COURSE).students, start=11)
    lines = [[student.id, FIFTH, mark, mark] for mark, student in students]
    files.write_csv(COURSE / "grades.csv", [["student", "assignment", "mark", "automatic"], *lines])
    return cli("class", "export", COURSE, "--to", to, status=status)


def test_namesakes_are_matched_by_the_numbers_of_each_assignment(here):
    course = small_course(here, worksheet(41, 42, 43))
    assert course.enrol(read_people(saved("second.csv", worksheet(42, 41, 53)))) == ([], [])
    course.save()
    course = Course.read(COURSE)
    first = owners(course, {"Eva Ost_42": None, "Jörg DArcy_43": None})
    second = owners(course, {"Eva Ost_42": None, "Jörg DArcy_53": None})
    assert (first[0], second[0]) == (("eva-ost-2", False), ("eva-ost", False))
    assert owners(course, {"Eva Ost_42": None}) == [("eva-ost", True), ("eva-ost-2", True)]


def test_a_number_overrules_neither_a_name_nor_a_copy(here):
    course = small_course(here, worksheet(41, 42, 43))
    assert owners(course, {"Jörg DArcy_41": None, "Not Listed_42": None}) == [("jorg-darcy", False)]
    assert owners(course, {"Eva Ost_41": "eva-ost-2"}) == [("eva-ost", True)]
    # Another assignment, whose worksheet the course has not been given.
    other = {"Eva Ost_42": "eva-ost", "Eva Ost_43": "eva-ost-2", "Jörg DArcy_44": None}
    assert owners(course, other) == [(student.id, False) for student in course.students]


def test_namesakes_with_no_other_key_are_not_given_new_numbers_by_guess(here):
    people = ["Eva Ost,", "Eva Ost,", "Jan Süd,"]
    course = small_course(here, worksheet(41, 42, 43, people=people))
    warnings = []
    for numbers in [(42, 41, 43), (51, 52, 53)]:
        again = read_people(saved("again.csv", worksheet(*numbers, people=people)))
        assert course.enrol(again, warnings.append) == ([], [])
    assert [course.identifiers(student) for student in course.students] == [
        ["Teilnehmer/in41", ""],
        ["Teilnehmer/in42", ""],
        ["Teilnehmer/in43", "Teilnehmer/in53"],
    ]
    assert len(warnings) == 2 and "nothing shows which Eva Ost" in warnings[0]


def test_moodles_file_has_the_identifiers_and_no_row_without_a_key(cli, here):
    small_course(here, worksheet(41, 42, 43))
    printed = exported(cli, "moodle")
    assert [list(row.values()) for row in rows("course/export/moodle.csv")] == [
        ["Eva Ost", "eva1@example.org", "Teilnehmer/in41", "11"],
        ["Eva Ost", "eva2@example.org", "Teilnehmer/in42", "12"],
    ]
    assert "Jörg D’Arcy, Teilnehmer/in43" in printed.err and f"{FIFTH}: 13" in printed.err
    assert "not a grading worksheet" in printed.out
    exported(cli, "xlsx")
    last = list(load_workbook("course/export/marks.xlsx").active.values)[-1]
    assert last == ("Jörg D’Arcy", None, None, None, "Teilnehmer/in43", 13, 13)


@pytest.mark.parametrize(
    ("roster", "kept", "left_out"),
    [
        ("Li Na\nLi Na\nAnn Reed", ["Ann Reed"], {"li-na": 11, "li-na-2": 12}),
        ("name,ID number\nAnn Reed,007\nBen Oke,", ["Ann Reed"], {"ben-oke": 12}),
    ],
)
def test_canvas_gets_a_bare_name_only_where_that_is_its_key(cli, here, roster, kept, left_out):
    small_course(here, roster)
    warnings = exported(cli, "canvas").err.splitlines()
    assert [row["Student"] for row in rows("course/export/canvas.csv")] == kept
    for warning, (student, mark) in zip(warnings, left_out.items(), strict=True):
        assert student in warning and warning.endswith(f": {mark}")


def test_no_file_is_written_if_nobody_has_a_key(cli, here):
    small_course(here, "Li Na\nLi Na")
    assert f"{FIFTH}: 12" in exported(cli, "canvas", status=2).err
    assert not Path("course/export/canvas.csv").exists()


def test_make_says_what_it_took_and_a_flag_takes_it_back(cli, here):
    small_course(here, "Etunimi,Sukunimi,Posti,Huone\nAino,Salo,a@example.org,B12")
    assert Course.read(COURSE).students[0].group == "B12"
    printed = cli("class", "make", "list.csv", "--out", COURSE, "--column", "group=none").out
    assert "email: column 3 'Posti', by content" in printed and "not used: column 4" in printed
    record = json.loads(Path("course/course.json").read_bytes())
    (student,) = record["students"]
    assert student["group"] == ""
    assert set(record) == {"version", "seed", "students"} and "spellings" not in student


@pytest.mark.parametrize(
    ("cell", "kept"), [("new@example.org", "new@example.org"), ("none yet", "eva2@example.org")]
)
def test_a_changed_email_in_the_same_worksheet_is_the_same_student(here, cell, kept):
    course = small_course(here, worksheet(41, 42, 43))
    warnings = []
    text = worksheet(41, 42, 43).replace("eva2@example.org", cell)
    text = text.replace("E-Mail-Adresse", "E-Mail")
    assert course.enrol(read_people(saved("again.csv", text), warnings.append)) == ([], [])
    assert course.students[1].email == kept
    assert ("no e-mail address" in str(warnings)) == (cell != kept)


def test_a_number_of_another_worksheet_does_not_outweigh_an_email(here):
    course = small_course(here, worksheet(41, 42, 43))
    text = worksheet(43, 42, 41).replace("eva2@", "eva3@")
    new, absent = course.enrol(read_people(saved("other.csv", text)))
    assert [student.id for student in new + absent] == ["eva-ost-3", "eva-ost-2"]


def test_make_prints_what_tells_namesakes_apart(cli, here):
    small_course(here, worksheet(41, people=PEOPLE[:1]))
    path = saved("more.csv", worksheet(41, 42, people=PEOPLE[:2]))
    printed = cli("class", "make", path, "--out", COURSE).out
    (line,) = [line for line in printed.splitlines() if "eva-ost-2" in line]
    assert "eva2@example.org, Teilnehmer/in42" in line
