"""What earlier releases wrote must open whole. The archives in stored/ are never edited."""

import shutil
from pathlib import Path

import pytest

import groundbeam as gb
from scratch import rows, saved
from students import FIFTH, cell, hand_in, solved


@pytest.fixture(autouse=True)
def version_1(here):
    shutil.unpack_archive(Path(__file__).with_name("stored") / "version-1.zip", here)


@pytest.mark.parametrize(
    ("name", "x_m", "w_mm"),
    [("strip-footing", 7.5, 5.825), ("wall", 9, 11.67), ("half-plane", 0, 14.21)],
)
def test_a_case_means_the_same_beam(name, x_m, w_mm):
    beam = gb.load_case(f"{name}.yml").beam
    assert 1e3 * gb.response(beam, [x_m]).w_m.mean[0] == pytest.approx(w_mm, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "x_m", "w_mm"),
    [("t-footing", 7.5, 4.138), ("strip-footing-2", 7.5, 3.885), ("half-plane-2", 0, 14.21)],
)
def test_a_case_of_version_2_means_the_same_beam(here, name, x_m, w_mm):
    shutil.unpack_archive(Path(__file__).with_name("stored") / "cases-2.zip", here)
    case = gb.load_case(f"{name}.yml")
    assert 1e3 * gb.response(case.beam, [x_m]).w_m.mean[0] == pytest.approx(w_mm, rel=1e-3)
    assert (case.beam.shear_section, case.beam.cracking_model) == ("crack", "sp63")
    assert case.beam.lift_off == bool(case.beam.length_m) and len(case.beam.errors) == 6


def test_a_sweep_goes_on_and_loses_no_run(cli):
    before, runs = rows("sweep/results.csv"), set(Path("sweep/runs").iterdir())
    cli("sweep", "square.ipynb", "-p", "side_m", 2, 3, 4, "--out", "sweep")
    assert rows("sweep/results.csv")[:2] == before and runs < set(Path("sweep/runs").iterdir())


def test_a_sweep_of_a_case_goes_on_and_loses_no_run(cli, here):
    shutil.unpack_archive(Path(__file__).with_name("stored") / "case-sweep-1.zip", here)
    (before,), runs = rows("heights/results.csv"), set(Path("heights/runs").iterdir())
    cli("sweep", "uncracked.yml", "-p", "section.height_m", 0.6, 0.7, "--out", "heights")
    after = rows("heights/results.csv")[0]
    assert set(before) <= set(after) and runs < set(Path("heights/runs").iterdir())
    assert float(after["beta_strength"]) == pytest.approx(float(before["beta_strength"]), abs=0.05)


def test_a_course_takes_a_latecomer_and_gives_the_same_marks(cli):
    key = rows("course/key.csv")
    cli("class", "make", saved("list.csv", "Cid\nАнна\nBob"), "--out", "course")
    cli("class", "grade", "course")
    assert rows("course/key.csv")[: len(key)] == key
    marks = [(row["student"], row["mark"]) for row in rows("course/grades.csv")]
    assert marks == [("anna", "20"), ("bob", "8"), ("cid", "0")]


def test_a_released_course_is_marked_and_exported_with_its_record_untouched(cli):
    course, record = Path("course"), Path("course/course.json").read_bytes()
    task = cell(work := solved(course, "anna", FIFTH), "task-2")
    task["source"] = "import absent\n" + task["source"].replace(
        "steel = ",
        "moment_spread_knm *= 1.3\nmoment = moment_centre_knm, moment_spread_knm\nsteel = ",
    )
    hand_in(course, "anna", FIFTH, work)
    cli("class", "grade", course)
    cli("class", "export", course, "--to", "canvas")
    assert [row[FIFTH] for row in rows("course/export/canvas.csv")] == ["19", "8"]
    assert Path("course/course.json").read_bytes() == record


def test_a_course_of_version_2_gives_the_same_marks(cli):
    shutil.unpack_archive(Path(__file__).with_name("stored") / "course-2.zip", "later")
    before = rows("later/course/grades.csv")
    cli("class", "grade", "later/course")
    cli("class", "export", "later/course", "--to", "canvas")
    assert [r["automatic"] for r in rows("later/course/grades.csv")] == [
        r["automatic"] for r in before
    ]
    assert [list(row.values()) for row in rows("later/course/export/canvas.csv")] == [
        ["Anna", "501", "007", "anna", "B-1", "19"]
    ]


def test_a_course_of_a_later_version_is_left_alone(cli):
    record = saved("course/course.json", '{"version": 3}')
    assert "version 3" in cli("class", "withdraw", "course", "bob", status=2).err
    assert record.read_text() == '{"version": 3}'
