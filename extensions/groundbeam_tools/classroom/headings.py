"""The headings that a class list is known to use, as patterns for their `key`."""

import re

# English and Russian headings settle what a column is.
FULL_NAME = re.compile(
    r"(full_|student_|student_s_)?names?|students?|fio|студенты?|учащийся|обучающийся|полное_имя"
    r"|(фио|ф_и_о|фамилия_и_о|фамилия_(и_)?имя(_и)?(_отчество)?)"
    r"(_(студент|обучающ|учащ|слушател|полностью|при_наличии)\w*)?"
)
SURNAME = re.compile(r"surname|(last|family)_?name|фамилия")
FIRST_NAME = re.compile(r"(first|given)_?name|forename|имя")
MIDDLE_NAME = re.compile(r"patronymic|middle_?name|отчество")
# The titles of each other column, the likeliest first.
TITLES = {
    "group": [r"groups?|((учебная|номер)_)?групп[аы]", "class", "sections?"],
    "number": [
        r"(student_)?id_?number|student_(id|no|number)|sis_user_id|индивидуальный_номер",
        r"((номер|no|n)_)?(зачетк[аи]|зач(етн(ой|ая))?_кн\w*|студенческ(ий|ого)(_билета?)?)",
        "id",
    ],
    "email": [r"e_?mail(_address)?|(электронная_|эл_)?почта|адрес_(электронной|эл)_почты"],
    "login": ["sis_login_id", "login(_id)?|user_?name|логин"],
    "role": ["roles?|рол[ьи]"],
}
# Columns that we have no use for, however much their cells look like names, codes or numbers.
UNRELATED = re.compile(
    r"(.*_)?(status|institution|department|faculty|city|town|country|phone|mobile|room|seat|year"
    r"|grade|mark|score|total|variant|notes?|comments?|parent|tutor|teacher|supervisor|marker"
    r"|статус|учреждение|отдел|кафедра|факультет|город|страна|телефон|аудитория|курс|год"
    r"|оценка|баллы?|вариант|примечание|руководитель)(_.*)?"
)

# Words of other languages are only hints, for what content alone cannot show: that a row of
# plain words holds headings, which part of a name is which, and that plain words are groups.
FULL_NAME_HINT = re.compile(
    r"vollständiger_name|nombre_completo|nome_completo|nom_complet|imię_i_nazwisko|ad[ıi]?_soyad[ıi]?"
    r"|піб|повне_ім_я|姓名|全名|氏名|الاسم_الكامل"
)
SURNAME_HINT = re.compile(
    r"nachname|familienname|apellidos?(_s)?|nom(_de_famille)?|cognome|sobrenome|achternaam"
    r"|nazwisko|příjmení|soyad[ıi]?|прізвище|姓氏?"
)
_GIVEN_NAME_HINT = re.compile(
    r"vorname|nombres?|prénom|nome|(voor)?naam|imię|jméno|ad[ıi]?|ім_я|імʼя|по_батькові|名字?|الاسم"
)
GROUP_HINT = re.compile(
    r"gr(u|ou|oe)p[^\W_]{0,4}|груп[^\W_]{0,3}|skupin[ay]|[小分]?[组組]|グループ|그룹|(ال)?مجموع(ة|ات)"
)


def is_name_heading(key: str) -> bool:
    return any(pattern.fullmatch(key) for pattern in (FULL_NAME, SURNAME, FIRST_NAME, MIDDLE_NAME))


def is_known(key: str) -> bool:
    titles = (title for field_titles in TITLES.values() for title in field_titles)
    return is_name_heading(key) or any(re.fullmatch(title, key) for title in titles)


def hints_at_name(key: str) -> bool:
    return any(hint.fullmatch(key) for hint in (FULL_NAME_HINT, SURNAME_HINT, _GIVEN_NAME_HINT))
