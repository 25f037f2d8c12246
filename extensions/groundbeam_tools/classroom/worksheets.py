"""The Identifiers in Moodle's grading worksheets, whose numbers are in its downloads too.

Moodle numbers the participants afresh for each assignment, so a course keeps every worksheet.
"""

from collections.abc import Collection

from groundbeam_tools.classroom.column_content import identifier_parts

Worksheet = dict[str, str]
"""Each student's Identifier as Moodle wrote it, by the student's id."""
Sender = tuple[str, tuple[str, ...]]
"""The number of a folder in a download, and the ids of the students who bear its name."""


def number_in(identifier: str) -> str:
    _, number = identifier_parts(identifier)
    return number or identifier


def _is_same_assignment(one: Worksheet, other: Worksheet) -> bool:
    """Whether two worksheets have students in common, and give them all the same numbers."""
    in_both = one.keys() & other.keys()
    return bool(in_both) and all(
        number_in(one[student_id]) == number_in(other[student_id]) for student_id in in_both
    )


def add_worksheet(worksheets: list[Worksheet], new: Worksheet) -> None:
    """Add a worksheet to the list, or extend the one that is of the same assignment."""
    if not new:
        return
    for worksheet in worksheets:
        if _is_same_assignment(worksheet, new):
            worksheet.update(new)
            return
    worksheets.append(new)


def _students_by_number(worksheet: Worksheet) -> dict[str, str]:
    return {number_in(identifier): student_id for student_id, identifier in worksheet.items()}


def _agreement(worksheet: Worksheet, senders: Collection[Sender]) -> int:
    """How many more of a download's folders agree with the worksheet than contradict it."""
    by_number = _students_by_number(worksheet)
    agreement = 0
    for number, namesakes in senders:
        if by_number.get(number) in namesakes:
            agreement += 1
        elif namesakes and (number in by_number or set(namesakes) <= worksheet.keys()):
            agreement -= 1
    return agreement


def identify_senders(worksheets: list[Worksheet], senders: Collection[Sender]) -> dict[Sender, str]:
    """The student behind each of one download's senders, where its worksheet is known.

    A number only chooses among those who bear the folder's name.
    """
    agreements = [_agreement(worksheet, senders) for worksheet in worksheets]
    best = max([1, *agreements])
    best_numberings = [
        _students_by_number(worksheet)
        for worksheet, agreement in zip(worksheets, agreements, strict=True)
        if agreement == best
    ]
    identified = {}
    for number, namesakes in senders:
        candidates = {by_number.get(number, "") for by_number in best_numberings} & set(namesakes)
        if len(candidates) == 1:
            identified[number, namesakes] = candidates.pop()
    return identified
