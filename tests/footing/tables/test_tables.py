import datetime
import json
from pathlib import Path

import openpyxl
import pytest

from groundbeam.errors import InputError
from groundbeam.resources import DATA
from groundbeam_footing.case.yaml_file import read_document
from groundbeam_footing.site_data.measurements import fit_table, steel_measurements
from groundbeam_footing.tables.table import read_table
from groundbeam_tools import files
from groundbeam_tools.sweeps.variants import Variants
from scratch import rows, saved

SITE = DATA / "measurements" / "synthetic-site.csv"
VALUES = [[0.5, 12.25], [2.0, 1200.0], [-3.5, 0.001]]
pytestmark = pytest.mark.usefixtures("here")


def numbers(path):
    table = read_table(path, lambda title: title in ("x_m", "value"))
    return [[table.number(row, i) for i in range(len(table.header))] for row in table.rows]


def names_in(path):
    table = read_table(path, lambda title: title == "name")
    return [row.cells for row in table.rows]


def workbook(*lines):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    book.save("table.xlsx")
    return "table.xlsx"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
@pytest.mark.parametrize(
    "text",
    [
        "x_m,value\n0.5,12.25\n2,1200\n-3.5,1e-3\n",
        "Зондирование, участок 3\r\n\r\nX, m;VALUE\r\n0,5;12,25\r\n;\r\n2;1 200\r\n-3,5;0,001",
        " x_m \t value \n 0,5\t12,25 \n\n2\t1200\n-3,5\t1E-03\n",
        'sep=,\n"x_m","value",\n"0,5","12,25",\n2,1200,\n"-3,5","0,001",\n',
        "0.5,12.25\n2,1200\n-3.5,0.001\n",
    ],
)
def test_a_table_as_people_save_it(text, encoding):
    assert numbers(saved("table.csv", text, encoding)) == VALUES


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "mac-cyrillic", "koi8-r"])
@pytest.mark.parametrize(
    "names",
    [["Сидоров Фёдор", "Дятлова Ульяна"], ["ЦВЕТКОВ Т.С.", "КИМ ЯНА"], ["Чернов", "Егорова", "Ли"]],
)
def test_names_in_each_russian_code_page(names, encoding):
    path = saved("list.csv", "\r".join(["name", *names]), encoding)
    assert names_in(path) == [(name,) for name in names]


@pytest.mark.parametrize("text", ["Müller", "O’Brien", "Øysand – “A”", "Françoise Çelik", "Ø12"])
def test_western_text_is_not_taken_for_russian(text):
    assert names_in(saved("list.csv", f"name\n{text}", "cp1252")) == [(text,)]


def test_a_code_page_in_doubt_is_refused_by_name():
    with pytest.raises(InputError, match=r"may be in .*Mac Cyrillic.*save it as CSV UTF-8"):
        names_in(saved("list.csv", "name\nПопов", "mac-cyrillic"))


def test_a_workbook_with_a_title_and_numbers_as_text():
    lines = [["Site 3"], [], [None, "x_m", "value"], [None, "0,5", 12.25]]
    assert numbers(workbook(*lines, *([None, *row] for row in VALUES[1:]))) == VALUES


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: saved("t.csv", "x_m,value\n0,5,12,25\n"), "row 2.*decimal comma"),
        (lambda: saved("t.csv", 'x_m,value\n0.5,"1,200"\n'), "row 2, column 'value'.*may mean"),
        (lambda: saved("t.csv", "x_m;value\n0,5;1.200\n"), "row 2.*may mean"),
        (lambda: saved("t.csv", "x_m,value\n1,2\n2,n/a\n"), "row 3.*not a finite number"),
        (lambda: saved("t.csv", 'x_m,value\n1,"2\n'), "quotation"),
        (lambda: saved("t.csv", "x_m,value\n"), "no rows"),
        (lambda: saved("t.csv", "Опыт\nx_m,value\n".encode() + b"1,2\xe9"), "line 3.*not UTF-8"),
        (lambda: saved("t.csv", " \n"), "empty"),
        (lambda: saved("t.xlsx", b"PK\x03\x04 broken"), "not a readable xlsx"),
        (lambda: saved("t.xls", b"\xd0\xcf\x11\xe0"), "save it as xlsx"),
        (lambda: workbook(["x_m", "value"], [datetime.date(2026, 5, 1), 3]), "row 2.*date"),
        (lambda: workbook(["x_m", "value"], [1, "=A2*2"]), "row 2.*not a finite number"),
    ],
)
def test_a_doubtful_table_names_the_file_and_the_cure(make, message):
    path = make()
    with pytest.raises(InputError, match=f"{path}.*{message}"):
        numbers(path)


def test_a_fit_is_the_same_from_a_russian_table_in_centimetres():
    clean = fit_table(SITE).fit
    pairs = enumerate(zip(clean.x_m, clean.values, strict=True))
    lines = [f"{i};{100 * x:.6g};{value:.6g}".replace(".", ",") for i, (x, value) in pairs]
    text = "\n".join(["№;Расстояние, см;Модуль, МПа", *reversed(lines)])
    russian = fit_table(saved("site.csv", text, "cp1251")).fit
    assert russian.pasteable == clean.pasteable


def test_the_fit_command_gives_a_line_that_a_case_accepts(cli):
    intervals = json.loads(cli("fit", SITE, "--json").out)["intervals"]
    for name, truth in {"mean": 20, "cov": 0.25, "decay_per_m": 0.3}.items():
        low, high = intervals[name]
        assert low < truth < high, name
    line = cli("fit", SITE).out.splitlines()[-1]
    soil = f"soil: {{model: pasternak, c1_kn_m2: 2e4, c2_kn: {line}}}"
    saved("c.yml", f"beam: {{stiffness_knm2: 1e6}}\n{soil}\nloads: [{{x_m: 0, force_kn: 1}}]")
    assert json.loads(cli("response", "c.yml", "--at", 0, "--json").out)["w_m"]["std"][0] > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x_m,qc,fs\n0,1,2\n1,2,3\n2,4,4\n", "--value"),
        ("lat,value\n60,2\n", "degrees"),
        ("x_m,depth_m,qc\n0,1,2\n0,2,3\n2,1,4\n", "two directions"),
        ("x_m,qc\n0,1\n1,-999\n2,4\n", "row 3.*not positive"),
    ],
)
def test_the_fit_does_not_guess(text, message):
    with pytest.raises(InputError, match=message):
        fit_table(saved("site.csv", text))


def test_a_fit_tells_of_hidden_rows():
    book = openpyxl.load_workbook(workbook(["x_m", "qc"], [0, 2], [1, 3], [2, 2.5], [3, 4]))
    book.active.row_dimensions[3].hidden = True
    book.save("table.xlsx")
    assert "hides were read too: 1, from row 3" in fit_table("table.xlsx").fit.warnings[0]


def test_a_percentage_in_a_sweep_is_what_its_cell_shows():
    book = openpyxl.load_workbook(workbook(["loads.all.cov (%)"], [0.15], [20]))
    book.active["A2"].number_format = "0%"
    book.save("table.xlsx")
    runs = Variants(read_document(DATA / "cases" / "wall.yml")).runs([], Path("table.xlsx"))
    assert [run["loads.all.cov"] for run in runs] == [0.15, 0.2]


def test_a_decay_in_depth_is_not_passed_off_as_one_along_the_beam():
    assert "vertical" in fit_table(saved("site.csv", "depth,qc\n1,2\n2,3\n3,2.5")).fit.warnings[0]


def test_steel_measurements_in_columns_of_unequal_length():
    text = "Нагрузка, кН/м;Сила, кН;Предел текучести, МПа\n7,2;11;288\n8,1;13,5;305\n7,7;;\n"
    columns = steel_measurements(saved("steel.csv", text, "cp1251"))
    assert columns == ([7.2, 8.1, 7.7], [11, 13.5], [288, 305])
    with pytest.raises(InputError, match="wrong unit"):
        steel_measurements(saved("steel.csv", text.replace("288", "2880")))


def test_steel_measurements_with_a_row_of_units_and_gaps():
    text = "load,force,yield\nN/m,(tf),N/mm²\n7200,1,288\n8100,2,305\n7700,—,#N/A\n"
    loads, forces, strengths = steel_measurements(saved("steel.csv", text))
    assert [*loads, *forces, *strengths] == pytest.approx(
        [7.2, 8.1, 7.7, 9.80665, 19.6133, 288, 305]
    )
    with pytest.raises(InputError, match="unit of stress, where one of force"):
        steel_measurements(saved("steel.csv", text.replace("(tf)", "kPa")))


def test_text_stays_text_in_a_spreadsheet(here):
    texts = ["=1+1", "+7", "-x", "@a", " =b", "a;=b"]
    table = [list("abcdefg"), [*texts, -2.5]]
    files.write_csv(here / "t.csv", table)
    files.write_xlsx(here / "t.xlsx", table)
    guarded = ["'=1+1", "'+7", "'-x", "'@a", "' =b", "a;'=b", "-2.5"]
    assert list(rows("t.csv")[0].values()) == guarded
    cells = openpyxl.load_workbook("t.xlsx").active[2]
    expected = [(text, "s") for text in texts] + [(-2.5, "n")]
    assert [(cell.value, cell.data_type) for cell in cells] == expected
