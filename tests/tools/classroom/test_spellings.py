"""A name stays as it was typed, and is known however a platform spells it."""

from pathlib import Path

import pytest

import groundbeam as gb
from groundbeam_tools.classroom.course import Course
from groundbeam_tools.classroom.owners import origin_of
from groundbeam_tools.classroom.roster import Person
from scratch import saved
from students import read_people

PLAINER = [
    ("José Díaz", "Jose Diaz"),
    ("José Díaz", "DIAZ JOSE"),
    ("Ann Reed", "ANN REED"),
    ("Ann Reed", "REED Ann"),
    ("Ian McKay", "Ian Mckay"),
    ("Eva van Dyke", "Eva Van Dyke"),
    ("Jörg Weiß", "Joerg Weiss"),
    ("Łucja Żak", "Lucja Zak"),
    ("Işıl Doğan", "ISIL DOGAN"),
    ("Mary-Jo O’Neil", "Mary Jo ONeil"),
    ("Ёлкин Пётр", "Елкин Петр"),
    ("Ёлкин Пётр", "Elkin Petr"),
    ("علی\u200cرضا نوری", "علیرضا نوری"),
]
ONLY_BY_KEY = [
    ("王伟", "Wang Wei"),
    ("Ёлкин Пётр", "Pyotr Yolkin"),
    ("Ёлкин Пётр Ильич", "Петр Елкин"),
    ("Łucja Żak", "?ucja ?ak"),
]


def course_after_lists(*names, email=""):
    course = Course(Path())
    for name in names:
        course.enrol([Person(name=name, email=email)])
    return course


@pytest.mark.parametrize(("right", "plain"), PLAINER + ONLY_BY_KEY)
def test_the_right_spelling_is_kept_whichever_list_came_first(right, plain):
    email = "a@example.org" if (right, plain) in ONLY_BY_KEY else ""
    for course in (
        course_after_lists(right, plain, email=email),
        course_after_lists(plain, right, email=email),
    ):
        assert [student.name for student in course.students] == [right]


def test_a_changed_name_is_taken():
    assert (
        course_after_lists("Zoé Roux", "Zoe Blanc", email="z@example.org").students[0].name
        == "Zoe Blanc"
    )


def test_work_under_a_transliterated_name_is_still_known(here):
    course = course_after_lists("王伟", "Wang Wei", email="w@example.org")
    Course(here, 0, course.students).save()
    folder = ("Wei Wang_7_assignsubmission_file", "a.ipynb")
    assert origin_of(folder, Course.read(here).students).students == ("student",)


def test_names_in_any_script_have_their_own_folders_and_work():
    names = [
        "王 伟",
        "李 娜",
        "राम शर्मा",
        "रमा शर्मा",
        "ليلى حداد",
        "Νίκος Λύκος",
        "김 민수",
        "Їжак Ілля",
        "สมชาย ใจดี",
        "Ana de la Paz Gil Ruiz",
    ]
    students = course_after_lists(*names).students
    assert len({student.id for student in students}) == len(names)
    for student in students:
        assert student.id.replace("-", "").isalnum() and student.id.isascii()
        written = " ".join(reversed(student.name.split()))
        folder = (f"{written}_7_assignsubmission_file", "a.ipynb")
        assert origin_of(folder, students).students == (student.id,)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Paweł Bąk", "Łucja Żak"]),
        ("cp1250", ["Jiří Dvořák"]),
        ("cp1254", ["Işıl Doğan", "Ayşe Öz"]),
        ("cp1257", ["Jānis Bērziņš"]),
        ("cp1253", ["Γιώργος Λύκος", "Ελένη Ράπτη"]),
        ("cp1256", ["ليلى حداد", "عمر الخطيب"]),
        ("gbk", ["王伟", "欧阳小红"]),
        ("shift_jis", ["山田 太郎"]),
    ],
)
def test_a_code_page_that_we_do_not_read_is_refused(here, encoding, names):
    with pytest.raises(gb.InputError, match="CSV UTF-8"):
        read_people(saved("list.csv", "\n".join(["name", *names]), encoding))


@pytest.mark.parametrize(
    ("encoding", "names", "said"),
    [
        (
            "cp1252",
            ["Søren Ås", "José Peña", "Zoé D’Arcy", "Jörg Weiß", "Þór Ægir"],
            "Windows-1252",
        ),
        ("cp1251", ["Ёлкин Пётр", "Їжак Мар’яна", "ЦОЙ С.С."], ""),
        ("utf-8", ["Pawe? B?k"], "lost letters"),
        ("utf-8", ["JosÃ© Gil"], "lost letters"),
    ],
)
def test_a_reading_that_may_be_wrong_is_said(here, encoding, names, said):
    path = saved("list.csv", "\n".join(["name", *names]), encoding)
    warnings = []
    people = read_people(path, warnings.append)
    assert [person.name for person in people] == names
    if said:
        (warning,) = warnings
        assert said in warning
    else:
        assert warnings == []
