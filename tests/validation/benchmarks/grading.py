"""A class of 30 on one assignment: against `nbgrader autograde`, student by student."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from scratch import rows, saved
from students import hand_in, solved
from validation.benchmarks.measure import note, script, seconds, verdict

NAME = "02_shear_failure"
STUDENTS = [f"s{number}" for number in range(30)]


def main() -> None:
    with TemporaryDirectory() as scratch:
        course, peer = Path(scratch, "course"), Path(scratch, "peer")
        roster = saved(Path(scratch, "list.csv"), "\n".join(STUDENTS))
        making = seconds(lambda: script("groundbeam", "class", "make", roster, "--out", course))
        source = peer / "source" / NAME
        source.mkdir(parents=True)
        shutil.copy(course / "source" / f"{NAME}.ipynb", source)
        script("nbgrader", "generate_assignment", NAME, folder=peer)
        for student in STUDENTS:
            document = solved(course, student, NAME)
            hand_in(course, student, NAME, document)
            hand_in(peer, f"{student}/{NAME}", NAME, document)

        def one_by_one() -> None:
            for student in STUDENTS:
                script("nbgrader", "autograde", NAME, "--student", student, folder=peer)

        ours = seconds(lambda: script("groundbeam", "class", "grade", course, "--assignment", NAME))
        theirs = seconds(one_by_one)
        assert {row["mark"] for row in rows(course / "grades.csv")} == {"20"}
        with closing(sqlite3.connect(peer / "gradebook.db")) as book:
            assert book.execute("select sum(auto_score) from grade").fetchone() == (600,)
    verdict("times faster than nbgrader autograde", theirs / ours, least=10)
    note(f"{ours:.1f} s against {theirs:.1f} s; making all five assignments took {making:.1f} s")
