"""From each platform's roster, through its archive, to its marks file."""

import csv
import html
import io
import json
import posixpath
import re
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

from groundbeam_tools.classroom import grade
from scratch import MARKUP, rows, saved
from students import FIFTH, FIRST, blank, hand_in, honest, small_course, solved, typed, zipped

pytestmark = pytest.mark.usefixtures("shared_servers")

COURSE = Path("course")
FILE = f"{FIFTH}.ipynb"


def test_moodle(cli):
    roster = """Имя,Фамилия,Индивидуальный номер,Адрес электронной почты,Группы
Ия,Орлова,007,orlova@example.org,С-1
Лев,Зубов,,zubov@example.org,С-1
Ян,Котов,009,kotov@example.org,С-2
Ада,Мухина,010,muhina@example.org,С-2
"""
    cli("class", "make", saved("participants.csv", roster), "--out", COURSE)
    # One student works in the hand-out, and sends all of it back.
    with zipfile.ZipFile(COURSE / "handouts" / "orlova-iya.zip") as handout:
        folder = {name: handout.read(name) for name in handout.namelist()}
    assert "jupyter lab" in folder["START.txt"].decode() and len(folder) == 14
    assert json.loads(folder[f"papers/paper_{FILE}"])["cells"]
    for name in (name for name in folder if name.startswith("papers/")):
        targets = re.findall(r"\]\(([\w./]+\.(?:ipynb|md))", folder[name].decode())
        assert targets and {posixpath.normpath(f"papers/{t}") for t in targets} <= set(folder)
    assert not any(b"SOLUTION" in content or b"zubov" in content for content in folder.values())
    folder[FILE] = typed(json.loads(folder[FILE]), honest(FIFTH)["arrays"] | {"why-4": MARKUP})
    download = {
        "Ия Орлова_31_assignsubmission_file/работа.zip": zipped(folder),
        "Лев Зубов_32_assignsubmission_file_/Орлова.ipynb": solved(COURSE, "orlova-iya", FIFTH),
        "Ян Котов_33_assignsubmission_onlinetext/onlinetext.html": b"<p>see my link</p>",
    }
    cli("class", "grade", COURSE, "--from", saved("all.zip", zipped(download)))
    table = rows("course/grades.csv")
    assert [(row["assignment"], row["status"]) for row in table] == [
        (FIFTH, status) for status in ("marked", "held", "not a notebook", "missing")
    ]
    assert "работа.zip" in table[1]["reason"] and "Орлова.ipynb" in table[1]["reason"]
    held = (COURSE / "feedback" / "zubov-lev" / f"{FIFTH}.html").read_text("utf-8")
    assert "no mark yet" in held and "Орлова" not in held and "orlova" not in held
    review = (COURSE / "review" / f"{FIFTH}.html").read_text("utf-8")
    assert html.escape(MARKUP) in review and "knowing less" in review and "<img" not in review

    printed = cli("class", "export", COURSE, "--to", "moodle")
    assert '"useremail"' in printed.out and "No live platform" in printed.out
    assert "zubov-lev" in printed.err and "held" in printed.err
    assert [list(row.values()) for row in rows("course/export/moodle.csv")] == [
        ["Орлова Ия", "orlova@example.org", "007", "20"],
        ["Зубов Лев", "zubov@example.org", "", ""],
        ["Котов Ян", "kotov@example.org", "009", "0"],
        ["Мухина Ада", "muhina@example.org", "010", "0"],
    ]

    table[0]["written_points"] = "-1,5"
    table[1]["mark"] = "12"
    table[3]["mark"] = "болела"
    text = io.StringIO()
    writer = csv.DictWriter(text, table[0], delimiter=";")
    writer.writeheader()
    writer.writerows(table)
    saved("course/grades.csv", text.getvalue(), "cp1251")
    cli("class", "export", COURSE, "--to", "xlsx")
    assert list(load_workbook("course/export/marks.xlsx").active.values) == [
        ("name", "group", "number", "email", FIFTH, "total"),
        ("Орлова Ия", "С-1", "007", "orlova@example.org", 18.5, 18.5),
        ("Зубов Лев", "С-1", None, "zubov@example.org", 12, 12),
        ("Котов Ян", "С-2", "009", "kotov@example.org", 0, 0),
        ("Мухина Ада", "С-2", "010", "muhina@example.org", "болела", None),
    ]
    assert "must be a number" in cli("class", "export", COURSE, "--to", "moodle", status=2).err


def test_canvas(cli, here):
    roster = """Student,ID,SIS User ID,SIS Login ID,Section,Beams (71)
    Points Possible,,,,,20
"Roe, Kim",501,007,kroe,B-1,
"Roe, Kim",502,008,kroe2,B-1,
"Student, Test",999,,a81f,B-1,
"""
    small_course(here, roster, [FIRST, FIFTH])
    draft = typed(solved(COURSE, "roe-kim", FIFTH), {"task-5": ""})
    bare = solved(COURSE, "roe-kim-2", FIFTH)
    bare["metadata"] = {}
    bare["cells"] = [cell | {"metadata": {}, "id": "x"} for cell in bare["cells"][1:]]
    newer = {
        "roekim_LATE_501_9002_final-1.ipynb": solved(COURSE, "roe-kim", FIFTH),
        "roekim_502_9001_Untitled.ipynb": bare,
    }
    older = {"roekim_501_9000_final.ipynb": (draft, (2030, 1, 1, 0, 0, 0))}
    downloads = "--from", saved("new.zip", zipped(newer)), "--from", saved("old.zip", zipped(older))
    assert "late" in cli("class", "grade", *downloads, COURSE).out
    assert "nobody has handed in" in cli("class", "grade", COURSE, "--assignment", FIRST).err
    cli("class", "export", COURSE, "--to", "canvas")
    assert Path("course/export/canvas.csv").read_text().splitlines() == [
        f"Student,ID,SIS User ID,SIS Login ID,Section,{FIFTH}",
        '"Roe, Kim",501,007,kroe,B-1,20',
        '"Roe, Kim",502,008,kroe2,B-1,20',
    ]


def test_of_attempts_in_no_order_the_best_counts(cli, here):
    small_course(here, "Ann")
    assert "no marks" in cli("class", "export", COURSE, "--to", "xlsx", status=2).err
    hand_in(COURSE, "ann", "a", solved(COURSE, "ann", FIFTH))
    hand_in(COURSE, "ann", "b", typed(solved(COURSE, "ann", FIFTH), {"task-5": ""}))
    assert "no telling which came last" in cli("class", "grade", COURSE).out
    (row,) = rows("course/grades.csv")
    assert (row["mark"], row["marked_file"]) == ("20", "ann/a.ipynb")
    assert "list of participants" in cli("class", "export", COURSE, "--to", "moodle", status=2).err


@pytest.fixture
def locked(monkeypatch):
    """Names of files that behave as on Windows while Excel has them open."""
    names = set()
    replace = Path.replace

    def refusing(self, target):
        if Path(target).name in names:
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)
    return names


def test_a_file_that_is_open_in_excel_loses_no_work(cli, here, locked, monkeypatch):
    small_course(here, "Ann")
    hand_in(COURSE, "ann", FIFTH, blank(COURSE, "ann", FIFTH))
    commands = {
        "grades.csv": ("grade", COURSE),
        "marks.xlsx": ("export", COURSE, "--to", "xlsx"),
        "key.csv": ("make", "list.csv", "--out", COURSE),
    }
    for name, command in commands.items():
        cli("class", *command)
        locked.add(name)
        assert f"{name}: is open in another program" in cli("class", *command, status=2).err
        locked.clear()

    collect = grade.collect

    def during_marking(event):
        def collect_after_event(*arguments):
            event()
            return collect(*arguments)

        monkeypatch.setattr(grade, "collect", collect_after_event)

    book = COURSE / "grades.csv"
    before = saved(book, book.read_text().replace("attempted,", "attempted,was ill")).read_bytes()
    for copy, event in [
        ("grades-2.csv", lambda: locked.add("grades.csv")),
        ("grades-3.csv", lambda: saved(book, "half saved")),
    ]:
        assert book.read_bytes() == before
        during_marking(event)
        assert f"saved as {COURSE / copy}" in cli("class", "grade", COURSE).err
        (row,) = rows(COURSE / copy)
        assert (row["status"], row["comment"]) == ("blank", "was ill")
        locked.clear()
