"""Class lists whose headings are in any language. The layouts imitate the platforms' own."""

import csv
import io
import random

import pytest

import groundbeam as gb
from groundbeam_footing.tables.table import key
from groundbeam_tools import files
from groundbeam_tools.classroom import headings
from groundbeam_tools.classroom.roster import read_list
from scratch import saved
from students import read_people

FIELDS = ("first", "last", "full", "email", "group", "number", "institution", "status", "grade")
# The headings of those fields, the word of an Identifier, a status, and then some names.
LANGUAGES = {
    "en": "First name|Last name|Full name|Email address|Groups|ID number|Institution|Status|Grade"
    "|Participant |No submission|Ann;Ben;Mary Jo|Reed;O’Neil;van Dyke",
    "de": "Vorname|Nachname|Vollständiger Name|E-Mail-Adresse|Gruppen|ID-Nummer|Institution|Status"
    "|Bewertung|Teilnehmer/in|Keine Abgabe|Jörg;Eva;Anna Lena|Weiß;Müller-Ost;von Berg",
    "es": "Nombre|Apellido(s)|Nombre completo|Dirección de correo|Grupos|Número de ID|Institución"
    "|Estado|Calificación|Participante|Sin entrega|Iñigo;María José;Luz|Peña Gil;de la O;Ruiz",
    "fr": "Prénom|Nom|Nom complet|Adresse de courriel|Groupes|Numéro d’identification|Institution"
    "|Statut|Note|Participant|Pas de travail remis|Zoé;Jean-Luc;Noël|Le Bras;D’Arcy;ROUX",
    "pl": "Imię|Nazwisko|Imię i nazwisko|E-mail|Grupy|Numer ID|Instytucja|Stan|Ocena"
    "|Uczestnik |Nie przesłano|Łucja;Paweł;Jan|Żak;Wróbel;Bąk-Nowa",
    "tr": "Ad|Soyad|Tam ad|E-posta adresi|Gruplar|ID numarası|Kurum|Durum|Not"
    "|Katılımcı |Gönderim yok|Işıl;İlker;Ali Can|Doğan;Şen;Öz",
    "uk": "Ім'я|Прізвище|Повне ім'я|Електронна пошта|Групи|Ідентифікаційний номер|Заклад|Стан"
    "|Оцінка|Учасник|Немає відповіді|Мар’яна;Ілля;Євген|Ґудзь;Їжак;Білий",
    "bg": "Име|Фамилия|Пълно име|Имейл адрес|Групи|ID номер|Институция|Състояние|Оценка"
    "|Участник|Няма работа|Петър;Ива;Яна|Гълъбов;Колева;Янев",
    "zh": "名|姓|全名|电子邮件地址|小组|学号|机构|状态|成绩|参与者|未提交|伟;小红;娜|王;欧阳;李",
    "ar": "الاسم الأول|الاسم الأخير|الاسم الكامل|عنوان البريد|المجموعات|الرقم التعريفي|المؤسسة"
    "|الحالة|الدرجة|مشارك |لا تسليم|ليلى;عمر;نور|حداد;الخطيب;منصور",
    # The reader has not a word of the last three.
    "fi": "Etunimi|Sukunimi|Koko nimi|Sähköposti|Ryhmät|Tunnistenumero|Laitos|Tila|Arviointi"
    "|Osallistuja |Ei palautusta|Väinö;Aino;Eero|Mäki;Järvi;Salo",
    "el": "Όνομα|Επώνυμο|Ονοματεπώνυμο|Διεύθυνση|Ομάδες|Κωδικός|Ίδρυμα|Κατάσταση|Βαθμός"
    "|Συμμετέχων|Καμία υποβολή|Νίκος;Ελένη;Άννα|Λύκος;Ράπτη;Ζήσης",
    "hi": "पहला नाम|उपनाम|पूरा नाम|ईमेल पता|समूह|आईडी संख्या|संस्था|स्थिति|श्रेणी"
    "|प्रतिभागी |जमा नहीं|राम;रमा;सीता|शर्मा;वर्मा;गुप्ता",
}
LAYOUTS = {
    "participants": ["first", "last", "email", "group"],
    "participants with numbers": ["first", "last", "number", "email", "institution", "group"],
    "participants with no groups": ["first", "last", "email", "institution"],
    "gradebook": ["first", "last", "number", "institution", "dept", "email", "grade", "time"],
    "worksheet": ["identifier", "full", "email", "status", "grade", "most", "changed"],
    "worksheet with numbers": ["identifier", "full", "number", "email", "status", "grade", "most"],
    "canvas": ["sortable", "canvas_id", "number", "login", "group", "notes", "task"],
}
KEPT = ("email", "group", "number", "login", "identifier", "canvas_id")


def invented_student(rng, language, number):
    *_, word, status, firsts, lasts = LANGUAGES[language].split("|")
    first, last = rng.choice(firsts.split(";")), rng.choice(lasts.split(";"))
    email = rng.choice([f"s{number}@example.org"] * 3 + [""])
    group = rng.choice(["BI-1", "BI-2", "BI-1, BI-2", ""])
    grade = rng.choice(["-", "17", "100", "12.50"])
    return {
        "first": first,
        "last": last,
        "full": f"{first} {last}",
        "sortable": f"{last}, {first}",
        "email": email,
        "group": group,
        "number": f"00{4100 + number}",
        "login": f"user{number}",
        "canvas_id": str(500 + number),
        "identifier": f"{word}{41 + number}",
        "status": status,
        "changed": "-",
        "notes": "",
        "institution": "Polytechnic",
        "dept": "Civil 2",
        "time": "1790000000",
        "most": "20,00",
        "grade": grade,
        "task": grade,
    }


def expected_name(student, fields):
    for field in ("full", "sortable"):
        if field in fields:
            return student[field]
    return f"{student['last']} {student['first']}"


def invented_list(rng, language, layout):
    """The rows of a list, and the name and fields that each of its students should get."""
    words = dict(zip(FIELDS, LANGUAGES[language].split("|"), strict=False))
    if rng.random() < 0.3:  # as when a language pack is incomplete
        english = dict(zip(FIELDS, LANGUAGES["en"].split("|"), strict=False))
        words |= {field: english[field] for field in rng.sample(FIELDS, 3)}
    words |= {"sortable": words["full"], "canvas_id": "ID", "task": "Beams (71)"}
    words |= {"identifier": rng.choice(["ID", "Identifier", "Tunniste"])}
    fields = LAYOUTS[layout]
    students = [invented_student(rng, language, i) for i in range(rng.choice([1, 2, 3, 6]))]
    rows = [[words.get(field, f"Xy{field}") for field in fields]]
    if layout == "canvas":
        rows.append(["    Mahdolliset pisteet", *[""] * 5, "20"])
        students = [student | {"group": student["group"] or "BI-3"} for student in students]
    rows += [[student[field] for field in fields] for student in students]
    groups = [student["group"] for student in students if student["group"]]
    is_unknown = not headings.GROUP_HINT.fullmatch(key(words["group"]))
    if layout != "canvas" and is_unknown and len(set(groups)) == len(groups) > 1:
        # Codes that all differ might be candidates' codes.
        students = [student | {"group": ""} for student in students]
    expected = []
    for student in students:
        kept = {field: student[field] for field in KEPT if field in fields and student[field]}
        expected.append({"name": expected_name(student, fields), **kept})
    return rows, expected


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def read(text, *columns, header=None):
    people = read_people(saved("list.csv", text), columns=columns, header=header)
    return [{field: value for field, value in vars(person).items() if value} for person in people]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_platforms_list_in_any_language_is_read_rightly_or_refused_with_the_flag(here, layout):
    rng = random.Random(layout)
    refused = 0
    for language in [*LANGUAGES] * 10:
        rows, expected = invented_list(rng, language, layout)
        text = as_csv(rows, rng.choice(",;\t"))
        try:
            assert read(text) == expected, text
        except gb.InputError as error:
            assert "--column" in str(error) or "--header" in str(error), text
            refused += 1
    assert refused <= 3


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Ann Reed,a@example.org\nBen Oke,b@example.org", ["Ann Reed", "Ben Oke"]),
        (
            "Ann Reed,\nBen Oke,b@example.org\nCy Poe,c@example.org",
            ["Ann Reed", "Ben Oke", "Cy Poe"],
        ),
        ("Ann,Reed,a@example.org,Student\nBen,Oke,,Student", ["Ann Reed", "Ben Oke"]),
        ("Ann,Reed,a@example.org", ["Ann Reed"]),
        ("Sari,204511\nBen Oke,204512\nCy Poe,204513", ["Sari", "Ben Oke", "Cy Poe"]),
        ("Ann Reed,BI-1\nBen Oke,BI-1", ["Ann Reed", "Ben Oke"]),
        ("Ann Reed\nSari\nBen Oke\nCy Poe", ["Ann Reed", "Sari", "Ben Oke", "Cy Poe"]),
        ("Nombre completo\nLuz Gil\nAna Paz", ["Luz Gil", "Ana Paz"]),
        ("Palkit 2026\nNro;Nimi\n1;Aino Salo\n2;Eero Mäki", ["Aino Salo", "Eero Mäki"]),
        ("Name;Vorname\nWeiß;Eva\nOst;Jan", ["Weiß Eva", "Ost Jan"]),
        ("Прізвище;Ім'я;По батькові\nБілий;Ілля;Ілліч", ["Білий Ілля Ілліч"]),
        (
            "Nimi,Tila,Posti\nAino Salo,Läsnä,aino.salo@b.fi\nEero Aho,Läsnä,",
            ["Aino Salo", "Eero Aho"],
        ),
        ("Surname,Programme\nReed,Civil\nOke,Mining", ["Reed", "Oke"]),
        ("Alumno,ID,Sección\nPuntos posibles,,\nLuz Gil,501,Obras", ["Luz Gil"]),
        ("name,Town\nAnn,Leeds\nBen,York", ["Ann", "Ben"]),
    ],
)
def test_no_header_becomes_a_student_and_no_student_a_header(here, text, names):
    assert [person["name"] for person in read(text)] == names


def test_canvas_with_translated_headings_and_its_test_student(here):
    text = (
        "Apellido,Nombre,Id.,Id. de inicio de sesión de SIS,Sección,Vigas (7)\n"
        "Puntos posibles,,,,,20\nGil,Luz,501,lgil@example.org,Obras,\n"
        f"prueba,Estudiante de,999,{'a1' * 20},Obras,\n"
    )
    student = {"name": "Gil Luz", "canvas_id": "501", "login": "lgil@example.org", "group": "Obras"}
    assert read(text) == [student]


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("Ann Reed,none yet\nBen Oke,b@example.org", "--header none"),
        ("Etunimi,Sukunimi\nAino,Salo", "--header none"),
        ("Nimi,Ohjaaja,Posti\nAino Salo,Eero Aho,s1@example.org", r"--column name=1\+2"),
        ("Nimi,Koti,Työ\nAino Salo,a@example.org,b@example.org", "--column email=2"),
        ("Tunniste,Tila,Arvio,Enintään\nOsallistuja 41,Ei palautusta,,20", "--column name="),
    ],
)
def test_what_content_cannot_settle_is_refused_with_the_flag(here, text, flag):
    with pytest.raises(gb.InputError, match=flag):
        read(text)


def test_a_lecturers_own_list_is_not_taken_for_a_platforms(here):
    assert read("ID,Name\nSt1001,Ann Reed") == [{"name": "Ann Reed", "number": "St1001"}]
    assert read("Name,ID,Quiz (10)\nAnn Reed,7001,5") == [{"name": "Ann Reed", "number": "7001"}]


def test_a_number_in_doubt_is_left_out_and_said(here):
    text = "name,Yksi,Kaksi\nAino Salo,204511,880123"
    warnings = []
    (person,) = read_people(saved("list.csv", text), warnings.append)
    assert person.number == "" and "--column number=2" in warnings[0]


def test_the_flags_correct_the_reading(here):
    text = "A,B,C,D,E\nAino,Maria,Salo,a@example.org,Punainen\n"
    assert read(text, "name=C+1", "name=b", "email=none", "group=E") == [
        {"name": "Salo Aino Maria", "group": "Punainen"}
    ]
    assert read("Nimi\nAino Salo", "name=Nimi") == read("Nimi\nAino Salo", header=1)
    assert len(read("Sari\nAino Salo\nEero Aho", header=0)) == 3


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("email", "FIELD=HEADING"),
        ("mail=2", "Did you mean email"),
        ("email=Posti", "'Posti' is none of column 1 'name', column 2 'x'"),
        ("group=A", "is none of"),
        ("email=9", "is none of"),
        ("email=x", "give its number"),
        ("email=2+3", "only a name"),
        ("name=none", "needs a name"),
    ],
)
def test_a_bad_flag_is_refused(here, flag, message):
    with pytest.raises(gb.InputError, match=message):
        read("name,x,x\nAnn,a,b", flag)


def test_the_explanation_numbers_the_columns_as_the_spreadsheet_does(here):
    sheet = [[None, "Nimi", "Posti", "Tila"], [None, "Aino Salo", "a@example.org", "Läsnä"]]
    roster = read_list(files.write_xlsx(here / "list.xlsx", sheet), print, ["email=3"])
    assert roster.explanation[1:4] == [
        "  name: column 2 'Nimi', by content",
        "  email: column 3 'Posti', as you said",
        "  not used: column 4 'Tila'",
    ]


def test_codes_that_all_differ_are_not_groups(here):
    assert read("Name,Code\nAino Salo,K17\nEero Mäki,K18") == [
        {"name": "Aino Salo"},
        {"name": "Eero Mäki"},
    ]


@pytest.mark.parametrize(("header", "count", "warned"), [(None, 3, 1), (0, 3, 0), (1, 2, 0)])
def test_one_word_above_a_lone_column_of_names_is_a_student(here, header, count, warned):
    path = saved("list.csv", "Wulandari\nAino Salo\nEero Mäki")
    warnings = []
    assert len(read_people(path, warnings.append, header=header)) == count
    assert sum("--header 1" in warning for warning in warnings) == warned
