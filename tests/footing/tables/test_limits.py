"""A table that is too large is refused before its cells are read. `make bench` times that."""

import zipfile

import pytest

import groundbeam as gb
from groundbeam_footing.tables import sheets, workbook
from load_tables import HEADER, KNOWN, case_of, refusal, table
from load_tables import workbook as saved_workbook

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def unread(monkeypatch):
    def fail(*_, **__):
        pytest.fail("the cells were read")

    monkeypatch.setattr(sheets, "decode", fail)
    monkeypatch.setattr(workbook, "load_workbook", fail)


def rewritten(path, xml_name, change):
    """The workbook at `path`, with `change` applied to one file in its archive."""
    with zipfile.ZipFile(path) as archive:
        contents = {name: archive.read(name) for name in archive.namelist()}
    contents[xml_name] = change(contents.get(xml_name, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def with_rows(rows):
    def change(sheet):
        return sheet.replace(b"</sheetData>", rows + b"</sheetData>")

    return rewritten(saved_workbook(HEADER), "xl/worksheets/sheet1.xml", change)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: table(HEADER, *KNOWN * 3400), "limit of 20000 rows.*`places`"),
        (lambda: with_rows(b"<row><c><v>1</v></c></row>" * 20_000), "limit of 20000 rows"),
        (lambda: with_rows(b'<row><c r="XFD2"><v>1</v></c></row>'), "row 2.*200 columns"),
        (lambda: with_rows(b'<row r="99999999"><c><v>1</v></c></row>'), "not a readable"),
        (
            lambda: rewritten(saved_workbook(HEADER), "xl/styles.xml", lambda _: b" " * 11_000_000),
            "styles that unpack to more than the limit",
        ),
    ],
)
def test_a_table_past_a_limit_is_refused_unread(unread, here, make, cause):
    with pytest.raises(gb.InputError, match=cause):
        case_of(make())


def test_too_many_loads_are_counted_before_any_is_built():
    assert "has 600 rows of loads, and the limit is 500" in refusal(table(HEADER, *KNOWN * 100))
