"""The rows of a class list that are not students."""

import re

from groundbeam_footing.tables.table import key
from groundbeam_tools.classroom.names import words

_LABEL = re.compile(
    r"points(_possible)?|(class_|overall_)?average|(due_)?date(_\d.*)?|total(_students)?(_\d+)?"
    r"|(всего|итого|дата|средний_балл|общее_среднее)(_.*)?|баллы|возможные_баллы|м_п"
)
_OFFICE = re.compile(
    r"((зам|заместитель|и_о)_)?(декана?|директора?|староста|куратор|секретарь|методист|подпись"
    r"|преподаватель|экзаменатор|заведующ..|зав|начальник|руководитель|исполнитель|специалист)(_.*)?"
    r"|(dean|head)(_of_.*)?|(signature|signed|lecturer|instructor|registrar)(_.*)?"
)
_DATE = re.compile(r"\W*(\d\d?[./]\d\d?[./]\d{2,4}|\d{4}-\d\d-\d\d|\d\d?\W+\w+ \d{4})(?!\d).{0,9}")
_TESTS = [
    set(words(name))
    for name in ("test student", "test user", "demo student", "guest user", "тестовый студент")
] + [set(words("тестовый пользователь"))]
_STAFF = re.compile(
    r"(non_editing_|editing)?teacher|instructor|ta|designer|observer|manager"
    r"|учитель|преподаватель|ассистент.*|управляющий"
)


def why_not(name: str, first: str, role: str, *, listed: bool) -> str:
    """Why a row is no student, if it is not. `first` is its first cell that holds anything.

    A `listed` row has a place in the count or an address, so it may be a student called Dean.
    """
    if set(words(name)) in _TESTS:
        return "a test account"
    if _STAFF.fullmatch(key(role)):
        return "a member of staff"
    if listed:
        return ""
    if any(_LABEL.fullmatch(key(text)) for text in (name, first)) or _DATE.fullmatch(name):
        return "a row of points, dates or totals"
    if any(_OFFICE.fullmatch(key(text)) or "___" in text for text in (name, first)):
        return "a signature"
    return "a signature" if re.match(r"(?i)dean\s*:", name) else ""
