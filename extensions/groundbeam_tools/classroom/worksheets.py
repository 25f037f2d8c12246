"""The Identifiers in Moodle's grading worksheets, whose numbers are in its downloads too.

Moodle numbers the participants afresh for each assignment, so a course keeps every worksheet.
"""

from collections.abc import Collection

from groundbeam_tools.classroom.cells import identifier_parts

Worksheet = dict[str, str]
"""Each student's Identifier as Moodle wrote it, by the name of their folder."""
Sender = tuple[str, tuple[str, ...]]
"""The number of a folder in a download, and the students who bear that folder's name."""


def number_in(identifier: str) -> str:
    return identifier_parts(identifier)[1] or identifier


def remember(worksheets: list[Worksheet], given: Worksheet) -> None:
    """Add a worksheet, or extend the one of the same assignment, which has the same numbers."""
    if not given:
        return
    for worksheet in worksheets:
        shared = worksheet.keys() & given.keys()
        if shared and all(number_in(worksheet[s]) == number_in(given[s]) for s in shared):
            worksheet.update(given)
            return
    worksheets.append(given)


def _holders(worksheet: Worksheet) -> dict[str, str]:
    return {number_in(identifier): student for student, identifier in worksheet.items()}


def _fit(worksheet: Worksheet, senders: Collection[Sender]) -> int:
    """How many more of a download's folders agree with the worksheet than contradict it."""
    holders, fit = _holders(worksheet), 0
    for number, students in senders:
        if holders.get(number) in students:
            fit += 1
        elif students and (number in holders or set(students) <= worksheet.keys()):
            fit -= 1
    return fit


def told_apart(worksheets: list[Worksheet], senders: Collection[Sender]) -> dict[Sender, str]:
    """The student behind each of one download's senders, where its worksheet is known.

    A number only chooses among those who bear the folder's name.
    """
    fits = [_fit(worksheet, senders) for worksheet in worksheets]
    best = max([1, *fits])
    fitting = [_holders(sheet) for sheet, fit in zip(worksheets, fits, strict=True) if fit == best]
    owners = {}
    for number, students in senders:
        holders = {holder.get(number, "") for holder in fitting} & set(students)
        if len(holders) == 1:
            owners[number, students] = holders.pop()
    return owners
