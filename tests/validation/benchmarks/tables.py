"""What it costs to refuse a table of loads that is too large, beside showing a small case."""

import zipfile
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from openpyxl import Workbook

from groundbeam.resources import DATA
from validation.benchmarks.measure import in_turns, peak_mb, verdict

SHOW = """
import contextlib, io
from groundbeam_tools.cli import main
with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
    assert main(["show", {!r}]) == {}
"""
HEADER = ["joint", "action", "x_m", "force_kn"]
BLOCK = "{{file: {}, where: {{joint: 1}}}}"  # it lets a table be as long as any


def _row_xml(number: int) -> str:
    cells = "".join(f'<c r="{column}{number}"><v>{number}</v></c>' for column in "ABCD")
    return f'<row r="{number}">{cells}</row>'


def _workbook(path: Path, rows: int) -> None:
    """The rows are written as XML, since openpyxl would take a minute."""
    book = Workbook()
    book.active.append(HEADER)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    body = "".join(_row_xml(number) for number in range(2, rows))
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"</sheetData>", f"{body}</sheetData>".encode())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def main() -> None:
    example = DATA / "cases" / "t-footing.yml"
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "long.csv").write_text(",".join(HEADER) + "\n1,dead,1.5,380" * 1_000_000)
        (folder / "wide.csv").write_text("1," * 9_000_000)
        _workbook(folder / "long.xlsx", 400_000)
        for table in ("long.csv", "wide.csv", "long.xlsx"):
            case = folder / "case.yml"
            case.write_text(example.read_text().replace("t-footing-loads.csv", BLOCK.format(table)))
            refuse = SHOW.format(str(case), 2)  # the exit status for bad input
            show = SHOW.format(str(example), 0)
            refused, shown = in_turns(3, partial(peak_mb, refuse), partial(peak_mb, show))
            verdict(f"refusing {table}, in runs of `show`", refused / shown, most=10)
            verdict("its peak memory, in that of `show`", peak_mb(refuse) / peak_mb(show), most=4)
