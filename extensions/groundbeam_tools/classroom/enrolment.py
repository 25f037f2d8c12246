"""Matching the people in a class list to the students whom a course already has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from functools import partial

from groundbeam_tools.classroom.names import IN_FULL, same_name, script
from groundbeam_tools.classroom.preferred_spelling import is_plainer
from groundbeam_tools.classroom.roster import Participant, Person, Warn
from groundbeam_tools.classroom.student import Student
from groundbeam_tools.classroom.worksheets import Worksheet, number_in

Rule = Callable[[Person, Student], bool]
"""A reason to take a person in the list for a student of the course."""


@dataclass
class Matching:
    unmatched_people: list[Person]
    unmatched_students: list[Student]
    pairs: list[tuple[Person, Student]] = field(default_factory=list)
    guessed: set[str] = field(default_factory=set)
    """The ids of namesakes who were paired with the list's rows only by their order."""


def details_of(person: Person) -> dict[str, str]:
    """The fields of `Person` alone, without those that a subclass adds."""
    return {detail.name: getattr(person, detail.name) for detail in fields(Person)}


def _agree(one: str, other: str) -> bool:
    return bool(one and other) and one.casefold() == other.casefold()


def _conflict(one: str, other: str) -> bool:
    """Whether both are known and they differ. A blank neither agrees nor conflicts."""
    return bool(one and other) and one.casefold() != other.casefold()


def _has_name(person: Person, student: Student) -> bool:
    return any(same_name(person.name, name) for name in (student.name, *student.spellings))


def _name_fits(person: Person, student: Student) -> bool:
    """Whether they have the same name, and no key shows them to be two people."""
    keys_conflict = (
        _conflict(person.canvas_id, student.canvas_id)
        or _conflict(person.number, student.number)
        or _conflict(person.email, student.email)
    )
    return not keys_conflict and _has_name(person, student)


def _is_from_platform(person: Person) -> bool:
    """A platform's group may be a section or a team, which other lists do not have."""
    return bool(person.canvas_id) or isinstance(person, Participant)


def _by_id_or_number(person: Person, student: Student) -> bool:
    return _agree(person.canvas_id, student.canvas_id) or _agree(person.number, student.number)


def _by_canvas_id_as_number(person: Person, student: Student) -> bool:
    """A course of version 1 kept Canvas's ID as the student's number."""
    return bool(person.canvas_id) and person.canvas_id == student.number


def _by_email(person: Person, student: Student) -> bool:
    if not _agree(person.email, student.email):
        return False
    both_have_numbers = person.number and student.number
    return not both_have_numbers or same_name(person.name, student.name)


def _by_exact_name_and_group(person: Person, student: Student) -> bool:
    return _by_name_and_group(person, student) and person.name == student.name


def _by_name_and_group(person: Person, student: Student) -> bool:
    return _name_fits(person, student) and person.group == student.group


def _by_exact_name_on_platform(person: Person, student: Student) -> bool:
    return _name_fits(person, student) and person.name == student.name and _is_from_platform(person)


def _by_name(person: Person, student: Student) -> bool:
    groups_are_comparable = person.group and student.group and not _is_from_platform(person)
    return _name_fits(person, student) and not groups_are_comparable


# Each from the surest to the weakest.
_KEY_RULES = (_by_id_or_number, _by_canvas_id_as_number, _by_email)
_NAME_RULES = (_by_exact_name_and_group, _by_name_and_group, _by_exact_name_on_platform, _by_name)


def _contradicts(person: Participant, student: Student, identifier: str) -> bool:
    """Whether this row cannot be of the worksheet that gave the student this Identifier."""
    same_email = _agree(person.email, student.email)
    if number_in(person.identifier) == number_in(identifier):
        return not (_has_name(person, student) or same_email)
    return same_email or _agree(person.number, student.number)


def _may_be_earlier_copy(
    worksheet: Worksheet, people: Sequence[Person], students: list[Student]
) -> bool:
    """Whether no row of the list contradicts the worksheet, as another assignment's would."""
    participants = [person for person in people if isinstance(person, Participant)]
    for student in students:
        if student.id in worksheet:
            identifier = worksheet[student.id]
            if any(_contradicts(person, student, identifier) for person in participants):
                return False
    return True


def _by_identifier(
    worksheets: list[Worksheet], earlier_copies: list[Worksheet], person: Person, student: Student
) -> bool:
    """In an earlier copy of the same worksheet, the Identifier outweighs a changed e-mail."""
    if not isinstance(person, Participant) or not _has_name(person, student):
        return False
    if _conflict(person.number, student.number):
        return False
    trusted = worksheets if _name_fits(person, student) else earlier_copies
    numbers = [number_in(worksheet.get(student.id, "")) for worksheet in trusted]
    return number_in(person.identifier) in numbers


def _update(student: Student, person: Person, warn: Warn) -> None:
    """Take the list's details, except for blanks and for a plainer spelling of the name."""
    if is_plainer(person.name, student.name):
        name, other_name = student.name, person.name
        warn(
            f"{student.id} stays {name!r}, as this list's {other_name!r} is only a plainer spelling"
        )
    else:
        name, other_name = person.name, student.name
    if student.number == person.canvas_id:
        student.number = ""
    for detail, value in details_of(person).items():
        if value:
            setattr(student, detail, value)
    student.name = name
    if script(other_name) != script(name) and student.likeness(other_name) < IN_FULL:
        student.spellings.append(other_name)


def match_and_update(
    people: Sequence[Person], students: list[Student], worksheets: list[Worksheet], warn: Warn
) -> Matching:
    """Pair people with students, the surest first, and bring those students up to date."""
    earlier_copies = [
        worksheet for worksheet in worksheets if _may_be_earlier_copy(worksheet, people, students)
    ]
    by_identifier = partial(_by_identifier, worksheets, earlier_copies)
    rules: list[Rule] = [*_KEY_RULES, by_identifier, *_NAME_RULES]
    matching = Matching(list(people), list(students))
    for rule in rules:
        for person in list(matching.unmatched_people):
            fitting = [student for student in matching.unmatched_students if rule(person, student)]
            if not fitting:
                continue
            student = fitting[0]
            if rule in _NAME_RULES:
                claimants = [other for other in matching.unmatched_people if rule(other, student)]
                if len(fitting) > 1 or len(claimants) > 1:
                    matching.guessed |= {namesake.id for namesake in fitting}
            _update(student, person, warn)
            matching.pairs.append((person, student))
            matching.unmatched_people.remove(person)
            matching.unmatched_students.remove(student)
    return matching
