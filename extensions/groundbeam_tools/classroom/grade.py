"""Marking a whole class side by side, into grades.csv, feedback, and the lecturer's review."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from groundbeam.errors import between, count, one_of
from groundbeam_tools import files
from groundbeam_tools.classroom import archives
from groundbeam_tools.classroom.answers import Limits
from groundbeam_tools.classroom.attempts import Selection, select_work
from groundbeam_tools.classroom.course import Course, open_course
from groundbeam_tools.classroom.gradebook import GradeRow, read_grades, write_grades
from groundbeam_tools.classroom.marker import Marker, Result
from groundbeam_tools.classroom.masters import Master, masters_in
from groundbeam_tools.classroom.review import review_page
from groundbeam_tools.classroom.roster import Warn
from groundbeam_tools.classroom.student import Student
from groundbeam_tools.classroom.submissions import Inbox, collect
from groundbeam_tools.running.pool import Pool, worker_count


def _due_assignments(
    course: Course, inbox: Inbox, wanted: Sequence[str], new_downloads: list[str], warn: Warn
) -> list[str]:
    """The assignments to mark: those that were handed in, in the new downloads if there are any."""
    active_ids = {student.id for student in course.active}
    submissions = [submission for submission in inbox.submissions if submission.owner in active_ids]
    if new_downloads:
        submissions = [
            submission for submission in submissions if submission.file.parts[0] in new_downloads
        ]

    due = set()
    possible = set(wanted or course.assignments)
    for submission in submissions:
        if submission.assignment is None:
            if len(possible) == 1:
                due |= possible
        elif wanted or not submission.incidental:
            due.add(submission.assignment)

    for submission in submissions:
        if submission.has_work and submission.assignment not in due:
            warn(
                f"{submission.file.name} is the odd one in its download: "
                f"see --assignment {submission.assignment}"
            )
    for name in dict.fromkeys(wanted):
        if name not in due:
            warn(f"nobody has handed in {name}, so it was not marked")
    owners = {submission.owner for submission in inbox.submissions if submission.owner}
    for student_id in sorted(owners - active_ids):
        warn(f"{student_id} is withdrawn, so their files were not marked")
    return sorted(due & set(wanted) if wanted else due)


def _mark_all(
    course: Course, masters: dict[str, Master], inbox: Inbox, limits: Limits, workers: int
) -> list[Result]:
    """A result for each active student and each of `masters`."""
    jobs = []
    for student in course.active:
        for name in student.variants:
            if name in masters:
                jobs.append((name, student, select_work(student, masters[name], inbox)))

    with ThreadPoolExecutor(workers) as threads, closing(Pool()) as pool:
        markers = {name: Marker(course, master, pool, limits) for name, master in masters.items()}

        def mark(job: tuple[str, Student, Selection]) -> Result:
            name, student, selection = job
            return markers[name].mark(student, selection)

        results = threads.map(mark, jobs)
        return list(tqdm(results, total=len(jobs), unit="notebook", disable=None, leave=False))


def _write_feedback(folder: Path, result: Result) -> None:
    path = folder / "feedback" / result.row["student"] / f"{result.row['assignment']}.html"
    if result.feedback:
        files.write_or_beside(path, result.feedback)
    else:
        path.unlink(missing_ok=True)


def _write_review(folder: Path, master: Master, all_results: list[Result], warn: Warn) -> None:
    results = [result for result in all_results if result.row["assignment"] == master.name]
    works = {result.row["student"]: result.work for result in results if result.work}
    page, case_count = review_page(master, [result.row for result in results], works)
    path = files.write_or_beside(folder / "review" / f"{master.name}.html", page)
    if case_count:
        cases = "case" if case_count == 1 else "cases"
        warn(f"{path} shows {case_count} {cases} of possible copying")


def _unplaced_files(inbox: Inbox, submitted: Path, due: list[str]) -> list[Path]:
    """The files of no student or no assignment, but for those that came along with marked work."""
    unplaced = list(inbox.strays)
    for submission in inbox.submissions:
        if submission.assignment is None and not (submission.incidental and due):
            unplaced.append(submission.file)
    return [submitted / file.name for file in unplaced]


def grade(
    folder: Path,
    assignments: Sequence[str] = (),
    limits: Limits | None = None,
    workers: int | None = None,
    downloads: Sequence[Path] = (),
    warn: Warn = lambda _: None,
) -> tuple[list[GradeRow], list[Path]]:
    """Mark what was handed in.

    Returns a row for each student and assignment, and the files that belong to none.
    """
    limits = limits or Limits()
    workers = worker_count(workers)
    between(0, 1e5, timeout=limits.cell_s)
    count(100, 10**6, memory=limits.memory_mb)
    submitted = folder / "submitted"
    gradebook = folder / "grades.csv"
    with open_course(folder) as course:
        masters = masters_in(folder / "source")
        for name in [*assignments, *course.assignments]:
            one_of(masters, assignment=name)
        files.require_writable([gradebook])
        grades_at_start = read_grades(gradebook)  # so that a fault shows before the long part

        new_downloads = [archives.store_download(download, submitted) for download in downloads]
        inbox = collect(course, masters)
        due = _due_assignments(course, inbox, assignments, new_downloads, warn)
        due_masters = {name: masters[name] for name in due}
        results = _mark_all(course, due_masters, inbox, limits, workers)

        rows = [result.row for result in results]
        if rows:
            written = write_grades(gradebook, rows, grades_at_start)
            if written != gradebook:
                warn(f"replace {gradebook} with {written} before you export")
        for result in results:
            _write_feedback(folder, result)
        for master in due_masters.values():
            _write_review(folder, master, results, warn)
    return rows, _unplaced_files(inbox, submitted, due)
