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
from groundbeam_tools.classroom.attempts import choose
from groundbeam_tools.classroom.course import Course, opened
from groundbeam_tools.classroom.gradebook import Line, read_grades, write_grades
from groundbeam_tools.classroom.marker import Marker, Result
from groundbeam_tools.classroom.masters import Master, masters_in
from groundbeam_tools.classroom.review import review
from groundbeam_tools.classroom.roster import Warn
from groundbeam_tools.classroom.submissions import Inbox, collect
from groundbeam_tools.running.pool import Pool, worker_count


def _due(
    course: Course, inbox: Inbox, wanted: Sequence[str], fresh: list[str], warn: Warn
) -> list[str]:
    """The assignments to mark: those that were handed in, in the `fresh` downloads if any."""
    active = {student.id for student in course.active}
    sent = [s for s in inbox.sent if s.owner in active and (not fresh or s.file.parts[0] in fresh)]
    due = {s.assignment for s in sent if s.assignment and (wanted or not s.aside)}
    offered = set(wanted) or {name for student in course.students for name in student.variants}
    if len(offered) == 1 and any(s.assignment is None for s in sent):
        due |= offered
    for early in (s for s in sent if s.worked and s.assignment not in due):
        warn(
            f"{early.file.name} is the odd one in its download: see --assignment {early.assignment}"
        )
    for name in dict.fromkeys(wanted):
        if name not in due:
            warn(f"nobody has handed in {name}, so it was not marked")
    for student in sorted({s.owner for s in inbox.sent if s.owner} - active):
        warn(f"{student} is withdrawn, so their files were not marked")
    return sorted(due & set(wanted) if wanted else due)


def _write_pages(folder: Path, masters: list[Master], results: list[Result], warn: Warn) -> None:
    for line, page, _ in results:
        path = folder / "feedback" / line["student"] / f"{line['assignment']}.html"
        files.write_or_beside(path, page) if page else path.unlink(missing_ok=True)
    for master in masters:
        own = [result for result in results if result.line["assignment"] == master.name]
        works = {result.line["student"]: result.work for result in own if result.work}
        page, alike = review(master, [result.line for result in own], works)
        path = files.write_or_beside(folder / "review" / f"{master.name}.html", page)
        if alike:
            warn(f"{path} shows {alike} case{'s' * (alike > 1)} of possible copying")


def grade(
    folder: Path,
    assignments: Sequence[str] = (),
    limits: Limits | None = None,
    workers: int | None = None,
    downloads: Sequence[Path] = (),
    warn: Warn = lambda _: None,
) -> tuple[list[Line], list[Path]]:
    """A line for each student and assignment, and the files that belong to none."""
    limits, workers = limits or Limits(), worker_count(workers)
    between(0, 1e5, timeout=limits.cell_s)
    count(100, 10**6, memory=limits.memory_mb)
    with opened(folder) as course:
        masters, top, book = (
            masters_in(folder / "source"),
            folder / "submitted",
            folder / "grades.csv",
        )
        for name in [*assignments, *(name for s in course.students for name in s.variants)]:
            one_of(masters, assignment=name)
        files.require_writable([book])
        before = read_grades(book)  # so that a fault in it shows before the long part
        fresh = [archives.keep(download, top) for download in downloads]
        inbox = collect(course, masters)
        due = _due(course, inbox, assignments, fresh, warn)
        jobs = [
            (student, name, choose(student, masters[name], inbox))
            for student in course.active
            for name in student.variants
            if name in due
        ]
        with ThreadPoolExecutor(workers) as threads, closing(Pool()) as pool:
            markers = {name: Marker.of(course, masters[name], pool, limits) for name in due}
            marked = threads.map(lambda job: markers[job[1]].mark(job[0], job[2]), jobs)
            results = list(
                tqdm(marked, total=len(jobs), unit="notebook", disable=None, leave=False)
            )
        lines = [result.line for result in results]
        if lines and (written := write_grades(book, lines, before)) != book:
            warn(f"replace {book} with {written} before you export")
        _write_pages(folder, [masters[name] for name in due], results, warn)
    unplaced = [s.file for s in inbox.sent if s.assignment is None and not (s.aside and due)]
    return lines, [top / file.name for file in (*inbox.strays, *unplaced)]
