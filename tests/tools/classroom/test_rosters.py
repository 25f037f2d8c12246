import json
from pathlib import Path

import pytest

import groundbeam as gb
from groundbeam_tools import files
from groundbeam_tools.classroom.course import Course
from groundbeam_tools.classroom.roster import Person
from groundbeam_tools.classroom.student import Student
from scratch import rows, saved
from students import FIFTH, hand_in, read_people, small_course, solved

LISTS = {
    "canvas": (
        "Student,ID,SIS User ID,SIS Login ID,Section,Beams (71),Final Score\n"
        ",,,,,Manual Posting,\n    Points Possible,,,,,20.00,(read only)\n"
        '"Roe, Dean",501,007,droe,B-1,,0\n"Student, Test",999,,a81f,B-1,,0\n',
        [("Roe, Dean", "B-1", "007", "", "droe", "501")],
    ),
    "canvas in German": (
        "Student,ID,Section\nMögliche Punkte,,\nKim Roe,501.0,B-1\nLate Comer,,\n",
        [("Kim Roe", "B-1", "", "", "", "501"), ("Late Comer", "", "", "", "", "")],
    ),
    "classroom": (
        'Last Name,First Name,Email Address,Beams\nDate,,,"Oct 1, 2026"\nPoints,,,20\n'
        "Class average,,,11\nDate,Kim,kim@example.org,\n",
        [("Date Kim", "", "", "kim@example.org", "", "")],
    ),
    "moodle": (
        "Имя,Фамилия,Индивидуальный номер,Адрес электронной почты,Группы,Роли\n"
        "Ия,Орлова,-,a@example.org,С-1,Студент\nИя,Орлова,012,b@example.org,С-2,Студент\n"
        "Пётр,Лосев,,c@example.org,,Учитель\nТестовый,Студент,,t@example.org,,Студент\n",
        [
            ("Орлова Ия", "С-1", "", "a@example.org", "", ""),
            ("Орлова Ия", "С-2", "012", "b@example.org", "", ""),
        ],
    ),
    "headings": (
        "ФИО\nГруппа С-1\nДеканов Лев\nГруппа С-2\nDean Roe\nВсего: 2\n01.09.2026\nДекан ______\n",
        [("Деканов Лев", "С-1", "", "", "", ""), ("Dean Roe", "С-2", "", "", "", "")],
    ),
}


@pytest.mark.parametrize("source", LISTS)
def test_an_export_gives_its_students_and_nobody_else(here, source):
    text, expected = LISTS[source]
    warnings = []
    people = read_people(saved("list.csv", text), warnings.append)
    assert [tuple(vars(person).values()) for person in people] == expected
    assert len(warnings) == text.count("\n") - 1 - len(expected)


def test_a_deans_list_has_a_head_and_a_foot(here):
    sheet = [
        ["Список группы СТ-31"],
        ["№", "Ф.И.О. студента", "№ зачётной книжки", "Основа"],
        [1, "Староста Ия Львовна", "31-007", "бюджет"],
        [None, "Поздний Лев Ильич"],
        [],
        [None, "Зам. декана", "А. А. Образцов"],
        [None, "А. А. Образцов"],
        ["Итого", None, 2],
    ]
    people = read_people(files.write_xlsx(here / "list.xlsx", sheet))
    assert [(person.name, person.group, person.number) for person in people] == [
        ("Староста Ия Львовна", "СТ-31", "31-007"),
        ("Поздний Лев Ильич", "СТ-31", ""),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,email\nA,a@example.org\nB,A@example.org", "row 3.*same as in an earlier"),
        ("name,email\nA,a@example.org\n,b@example.org", "row 3.*needs a name"),
        ("name\nPoints Possible", "lists no students"),
    ],
)
def test_a_bad_list_is_refused(here, text, message):
    with pytest.raises(gb.InputError, match=message):
        read_people(saved("list.csv", text))


def test_another_list_of_the_same_people_adds_nobody():
    # As release 0.1.0 kept them: Canvas's ID was the number.
    known = [Student(id="a", name="Roe, Kim", number="501"), Student(id="b", name="Li Na")]
    people = [
        Person(name="Na Li", email="li@example.org"),
        Person(name="Poe, Kim", number="007", canvas_id="501"),
    ]
    assert Course(Path(), 0, known).enrol(people) == ([], [])
    assert [(student.name, student.number, student.email) for student in known] == [
        ("Poe, Kim", "007", ""),
        ("Na Li", "", "li@example.org"),
    ]


def test_a_withdrawn_student_is_left_out_and_loses_nothing(cli, here):
    folder = small_course(here, "name,id\nLi Na,71\nLi Na,52").folder
    hand_in(folder, "li-na-2", FIFTH, solved(folder, "li-na-2", FIFTH))
    cli("class", "grade", folder)
    kept = {path: path.read_bytes() for path in folder.rglob("*.*") if path.name != "course.json"}
    record = json.loads((folder / "course.json").read_bytes())

    def exported():
        cli("class", "export", folder, "--to", "moodle")
        return {row["ID number"]: row[FIFTH] for row in rows(folder / "export" / "moodle.csv")}

    assert "li-na or li-na-2" in cli("class", "withdraw", folder, "Li Na", status=2).err
    cli("class", "withdraw", folder, "52")
    assert "li-na-2 is withdrawn" in cli("class", "grade", folder).err
    assert "stays withdrawn" in cli("class", "make", "list.csv", "--out", folder).err
    assert exported() == {"71": "0"}
    assert all(path.read_bytes() == content for path, content in kept.items())
    cli("class", "withdraw", folder, "li-na-2", "--undo")
    assert exported() == {"71": "0", "52": "20"}
    assert json.loads((folder / "course.json").read_bytes()) == record
