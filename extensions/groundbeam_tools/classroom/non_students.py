"""The rows of a class list that are not students."""

import re

from groundbeam_footing.tables.table import key
from groundbeam_tools.classroom.names import words

_SUMMARY_LABEL = re.compile(
    r"points(_possible)?|(class_|overall_)?average|(due_)?date(_\d.*)?|total(_students)?(_\d+)?"
    r"|(всего|итого|дата|средний_балл|общее_среднее)(_.*)?|баллы|возможные_баллы|м_п"
)
_JOB_TITLE = re.compile(
    r"((зам|заместитель|и_о)_)?(декана?|директора?|староста|куратор|секретарь|методист|подпись"
    r"|преподаватель|экзаменатор|заведующ..|зав|начальник|руководитель|исполнитель|специалист)(_.*)?"
    r"|(dean|head)(_of_.*)?|(signature|signed|lecturer|instructor|registrar)(_.*)?"
)
_DATE = re.compile(r"\W*(\d\d?[./]\d\d?[./]\d{2,4}|\d{4}-\d\d-\d\d|\d\d?\W+\w+ \d{4})(?!\d).{0,9}")
_TEST_ACCOUNTS = (
    "test student",
    "test user",
    "demo student",
    "guest user",
    "тестовый студент",
    "тестовый пользователь",
)
_STAFF_ROLE = re.compile(
    r"(non_editing_|editing)?teacher|instructor|ta|designer|observer|manager"
    r"|учитель|преподаватель|ассистент.*|управляющий"
)


def why_not_a_student(name: str, first_cell: str, role: str, *, is_listed: bool) -> str:
    """Why a row is no student, or a blank. `first_cell` is its first that holds anything.

    A listed row has a place in the count or an address, so it may be a student called Dean.
    """
    if any(set(words(name)) == set(words(account)) for account in _TEST_ACCOUNTS):
        return "a test account"
    if _STAFF_ROLE.fullmatch(key(role)):
        return "a member of staff"
    if is_listed:
        return ""
    texts = (name, first_cell)
    if any(_SUMMARY_LABEL.fullmatch(key(text)) for text in texts) or _DATE.fullmatch(name):
        return "a row of points, dates or totals"
    has_job_title = any(_JOB_TITLE.fullmatch(key(text)) for text in texts)
    has_line_to_sign = any("___" in text for text in texts)
    if has_job_title or has_line_to_sign or re.match(r"(?i)dean\s*:", name):
        return "a signature"
    return ""
