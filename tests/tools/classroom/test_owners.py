"""Whose a file is, and which attempt counts. No notebook is run."""

import json
import os
import zipfile
from dataclasses import replace

import pytest

import groundbeam as gb
from groundbeam_tools.classroom import archives
from groundbeam_tools.classroom.attempts import select_work
from groundbeam_tools.classroom.masters import masters_in
from groundbeam_tools.classroom.submissions import collect
from scratch import saved
from students import FIFTH, FIRST, cell, small_course, solved, zipped

ANN = "Ann Roe_1_assignsubmission_file"
BOB = "Bob Poe_2_assignsubmission_file"
LI = "Na Li_3_assignsubmission_file"
OTHER_LI = "Na Li_4_assignsubmission_file"
EARLY = (2026, 10, 1, 9, 0, 0)
LATE = (2026, 10, 2, 9, 0, 0)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    roster = "Roe Ann\nPoe Bob\nLi Na\nLi Na\nЁлкин Пётр Ильич"
    return small_course(tmp_path_factory.mktemp("owners"), roster, [FIRST, FIFTH])


@pytest.fixture(scope="module")
def masters(course):
    return masters_in(course.folder / "source")


@pytest.fixture
def work(course):
    def notebook(student, note="", assignment=FIFTH):
        document = solved(course.folder, student, assignment)
        cell(document, "task-5")["source"] += f"\nnote = {note!r}"
        return json.dumps(document).encode()

    return notebook


@pytest.fixture
def sort(course, masters, here):
    """Each student's selection, once these files are in `submitted` in this order of time."""

    def select(files):
        for time, (name, content) in enumerate(files.items()):
            os.utime(saved(here / "submitted" / name, content), (1e9 + 1e4 * time,) * 2)
        inbox = collect(replace(course, folder=here), masters)
        return {
            student.id: select_work(student, masters[FIFTH], inbox) for student in course.students
        }

    return select


def counted(selection):
    return selection.status, *(work.file.parts[-1] for work in selection.works)


@pytest.mark.parametrize(
    "intruder",
    [
        f"{BOB}/x.ipynb",
        "poebob_200_9999_x.ipynb",
        "Not Listed_9_assignsubmission_file/x.ipynb",
        f"{BOB}/roe-ann/{ANN}/x.ipynb",
        "poe-bob/x.ipynb",
        "Ann Roe.ipynb",
        "x.ipynb",
    ],
)
def test_a_copy_of_anns_notebook_never_takes_the_place_of_hers(sort, work, intruder):
    selections = sort({f"{ANN}/mine.ipynb": work("roe-ann"), intruder: work("roe-ann", "broken")})
    assert counted(selections["roe-ann"]) == ("marked", "mine.ipynb")
    assert not selections["roe-ann"].reasons


def test_a_conflict_is_held_until_the_lecturer_files_it(sort, work):
    bob = sort({f"{ANN}/a.ipynb": work("roe-ann"), f"{BOB}/b.ipynb": work("roe-ann")})["poe-bob"]
    assert bob.status == "held"
    assert all(name in str(bob.details) for name in ("a.ipynb", "b.ipynb"))
    assert "roe" not in str(bob.reasons).lower()
    assert counted(sort({"poe-bob/c.ipynb": work("roe-ann")})["poe-bob"]) == ("marked", "c.ipynb")


@pytest.mark.parametrize(
    "names",
    [("a.ipynb", "b.ipynb"), (f"{ANN}/a.ipynb", "Ann Roe_8_assignsubmission_file/b.ipynb")],
)
def test_two_files_that_may_be_from_two_people_are_held(sort, work, names):
    ann = sort({name: work("roe-ann", name) for name in names})["roe-ann"]
    assert ann.status == "held" and all(name in ann.details[0] for name in names)


def test_work_under_an_unknown_name_is_not_missing(sort, work):
    selections = sort({"Ann Married_1_assignsubmission_file/a.ipynb": work("roe-ann")})
    assert selections["roe-ann"].status == "held"


def test_namesakes_are_told_apart_by_their_copies_or_held(sort, work):
    selections = sort({f"{LI}/a.ipynb": work("li-na-2"), f"{OTHER_LI}/b.ipynb": work("li-na")})
    assert (counted(selections["li-na"])[1], counted(selections["li-na-2"])[1]) == (
        "b.ipynb",
        "a.ipynb",
    )
    selections = sort({f"{LI}/a.ipynb": work("li-na", "copied")})
    assert selections["li-na"].status == selections["li-na-2"].status == "held"


@pytest.mark.parametrize(
    "name",
    [
        "Пётр Елкин_5_assignsubmission_file_a.ipynb",
        "С-1-Петр Ильич Ёлкин_5_assignsubmission_file_/a.ipynb",
        "ёлкинпётр_late_55_9000_a.ipynb",
        "elkinpetr_55_9000_a.ipynb",
        "week 5/Ёлкин Пётр/a.ipynb",
    ],
)
def test_a_name_is_known_as_each_platform_spells_it(sort, work, name):
    unmarked = work("elkin-petr-ilich").replace(b"variant of", b"").replace(b'"student"', b'"x"')
    assert sort({"all.zip": zipped({name: unmarked})})["elkin-petr-ilich"].status == "marked"


def test_the_archives_date_orders_attempts_and_the_disks_does_not(sort, work):
    new = zipped({f"{ANN}/new.ipynb": work("roe-ann", "new")}, LATE)
    old = zipped({f"{ANN}/old.ipynb": work("roe-ann", "old")}, EARLY)
    inner = {"new.ipynb": (work("poe-bob", "new"), LATE), "old.ipynb": (work("poe-bob"), EARLY)}
    selections = sort(
        {"a.zip": new, "b.zip": old, "c.zip": zipped({f"{BOB}/my.zip": zipped(inner)})}
    )
    assert (
        counted(selections["roe-ann"]) == counted(selections["poe-bob"]) == ("marked", "new.ipynb")
    )


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.pdf", b"%PDF", "another kind"),
        ("a.zip", b"PK half", "not a readable zip"),
        ("a.zip", zipped({}), "empty zip"),
        ("a.zip", zipped({f"{i}.txt": b"" for i in range(501)}), "limit of 500 files"),
        ("a.zip", zipped({"b.zip": zipped({"c.zip": zipped({"d": b""})})}), "too many zips"),
        ("a.ipynb", b" " * 20_000_001, "limit of 20 MB"),
        ("a.ipynb", None, "not this assignment"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_was_handed_in_is_never_missing_and_harms_nobody(sort, work, name, content, said):
    content = content or work("poe-bob", assignment=FIRST)
    selections = sort(
        {"all.zip": zipped({f"{BOB}/{name}": content, f"{ANN}/a.ipynb": work("roe-ann")})}
    )
    assert said in selections["poe-bob"].reasons[0]
    assert selections["roe-ann"].status == "marked"


def test_no_name_in_an_archive_is_written(here):
    names = ["../../out.txt", f"{here}/out.txt", "C:\\out.txt", "a/../../../out.txt"]
    submitted = here / "course" / "submitted"
    kept = archives.store_download(saved("all.zip", zipped(dict.fromkeys(names, b"x"))), submitted)
    assert [entry.content for entry in archives.entries(submitted)] == [b"x"] * 4
    assert (
        archives.store_download(saved("again.zip", (here / "all.zip").read_bytes()), submitted)
        == kept
    )
    assert {path.name for path in here.parent.rglob("*.*")} == {"all.zip", "again.zip", kept}


def test_a_zip_from_russian_windows_has_its_names_read(here):
    saved("submitted/a.zip", zipped({"XXXX.txt": b""}).replace(b"XXXX", "Пётр".encode("cp866")))
    assert zipfile.is_zipfile("submitted/a.zip")
    assert [entry.parts for entry in archives.entries(here / "submitted")] == [
        ("a.zip", "Пётр.txt")
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<html>", "is not a zip"),
        (zipped({}), "holds no files"),
        (zipped(dict.fromkeys("abc", b"")), "limit of 2 files"),
        (zipped({"a": bytes(1_000_001)}), "unpacks to more than the limit of 1 MB"),
    ],
    ids=["page", "empty", "count", "size"],
)
def test_a_bad_download_is_refused_and_not_kept(here, monkeypatch, content, message):
    monkeypatch.setattr(archives, "DOWNLOAD_LIMIT", archives.ZipLimit(2, 1_000_000))
    with pytest.raises(gb.InputError, match=message):
        archives.store_download(saved("all.zip", content), here / "submitted")
    assert not (here / "submitted").exists()


def test_text_that_cannot_be_encoded_does_not_reach_the_results(sort, work):
    odd = work("poe-bob").replace(b'"student": "poe-bob"', b'"student": "\\ud83d"')
    bob = sort({f"{BOB}/a.ipynb": odd})["poe-bob"]
    assert bob.status == "held" and b"made for ?" in bob.details[0].encode()
