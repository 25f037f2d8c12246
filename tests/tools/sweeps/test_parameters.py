"""A sweep's values arrive as the types of their defaults, and its remarks as they were written."""

from pathlib import Path

import pytest

from groundbeam.errors import InputError
from groundbeam_tools.notebooks import Notebook, find
from groundbeam_tools.sweeps.grid import runs_of
from scratch import MARKUP, notebook, rows, saved

pytestmark = pytest.mark.usefixtures("here")


def value(cell, text):
    return runs_of(Notebook.read(notebook("n.ipynb", cell)), [["x", text]])[0]["x"]


def table(text):
    return runs_of(Notebook.read(find("02_shear_failure")), [], saved("t.csv", text))


def test_each_value_arrives_as_its_default_is(cli, shared_server):
    defaults = """
import numpy as np
from pathlib import Path
a = 1e3 * np.array([1.0, 2.0])
b = (1, 2)
c = None
d = Path("here")
e: tuple[float, ...] | None = None
f = 2 * np.pi
"""
    shows = "import groundbeam as gb\ngb.record(received=repr([a, b, c, d.parts, e, f]))"
    values = saved("t.csv", "a,b,c,d,e,f\n3; 4,5 6,None,x/y,7,8\n")
    cli("sweep", notebook("n.ipynb", defaults, shows), "--table", values, "--out", "out")
    (row,) = rows("out/results.csv")
    assert row["received"] == "[array([3., 4.]), (5, 6), None, ('x', 'y'), (7.0,), 8.0]"
    assert len(Notebook.read(Path("out", row["notebook"])).cells) == 2


@pytest.mark.parametrize(
    ("cell", "text", "expected"),
    [
        ("x = 1.0", "2", 2.0),
        ("x = 1", "2,5", 2.5),
        ("x = 'a'", "None", "None"),
        ("x = None", "3", 3),
        ("x = None", "False", False),
        ("x = None", "loads.csv", "loads.csv"),
        ("x: str | None = None", "3", "3"),
        ("x: float = measure()", "3", 3.0),
        ("n = 4\nx = n / 2", "3", 3.0),
        ("x = [1, 2.5]", "[1,2]", [1.0, 2.0]),
        ("x = [1.0]", "1,5 2,5", [1.5, 2.5]),
        ("x = [1.0]", "[]", []),
        ("x = ['a']", "fine sand; 'clay'", ["fine sand", "clay"]),
        ("x = ('B25', 2.0)", "12; 3", ["12", 3.0]),
        ("from numpy import linspace\nx = linspace(0, 1, 3)", "1 2", [1.0, 2.0]),
        ("x = np.array([1, 2], dtype=float)", "1 2", [1.0, 2.0]),
    ],
)
def test_a_value_is_read_by_its_default(cell, text, expected):
    assert repr(value(cell, text)) == repr(expected)


@pytest.mark.parametrize(
    ("cell", "text", "message"),
    [
        ("x = measure()", "3", "cannot be told.*annotate"),
        ("x = {'a': 1}", "3", "cannot be told"),
        ("x = np.array([[1.0], [2.0]])", "1 2", "cannot be told"),
        ("x = np.zeros((2, 2))", "1 2", "cannot be told"),
        ("x = None", "1; 2", "cannot be told"),
        ("x = 1.0", "None", "not a finite number"),
        ("x: int = 1", "2.5", "whole number"),
        ("x = np.array([1], dtype=int)", "2.5", "whole number"),
        ("x = [1.0]", "1,2", "decimal mark"),
        ("x = ('B25', 2.0)", "B30", "needs 2 items"),
    ],
)
def test_a_value_in_doubt_is_refused(cell, text, message):
    with pytest.raises(InputError, match=message):
        value(cell, text)


def test_a_notebook_that_exits_is_not_ok_and_remarks_are_carried(cli, shared_server):
    ends = """
import sys
if x == 0:
    sys.exit()
elif x == 1:
    sys.exit(0)
elif x == 2:
    exit()
"""
    path = notebook("n.ipynb", "x = 0", "import groundbeam as gb\ngb.record(early=x)", ends)
    text = f"x\tRemarks\tstatus\n0\t=1+1\tnew\n1\t\t\n2\t-\t\n3\t{MARKUP}\t007\n"
    arguments = "sweep", path, "--table", saved("t.tsv", text), "--out", "out", "--workers", 1
    assert "'Remarks', 'status'" in cli(*arguments, status=1).err
    runs = rows("out/results.csv")
    assert [row["status"] for row in runs] == ["failed"] * 3 + ["ok"]
    assert [row["early"] for row in runs] == ["", "", "", "3.0"]
    assert all("exit()" in row["cause"] for row in runs[:3])
    assert [row["Remarks"] for row in runs] == ["'=1+1", "", "'-", MARKUP]
    assert runs[3]["remark_status"] == "007"
    assert "<img src=x" not in Path("out/index.html").read_text("utf-8")
    saved("t.tsv", "x\tRemarks\n3\tchanged\n")
    assert "0 run now" in cli(*arguments).out and rows("out/results.csv")[0]["Remarks"] == "changed"


@pytest.mark.parametrize("title", ["Примечание", "who asked", "№", "variant", "note on width_m"])
def test_a_column_of_remarks(title):
    (run,) = table(f"soil;{title}\nloam;1\n")
    assert (run, run.remarks) == ({"soil": "loam"}, {title: "1"})


@pytest.mark.parametrize(
    "column",
    ["widht_m 1", "width 1", "force 600", "сoncrete B20", "cov 0.1", "бетон В20", "Ширина,м 1"],
)
def test_a_column_that_may_be_a_parameter_is_no_remark(column):
    with pytest.raises(InputError, match="looks like a parameter"):
        table("soil;{}\nloam;{}\n".format(*column.split()))


def test_a_notebook_with_its_own_european_classes_gets_them_unchanged():
    european = Notebook.read(notebook("n.ipynb", "concrete = 'C25/30'"))
    runs = runs_of(european, [["concrete", "C20/25", "C30/37"]])
    assert runs == [{"concrete": "C20/25"}, {"concrete": "C30/37"}]


@pytest.mark.parametrize("package", ["groundbeam", "groundbeam_footing", "groundbeam_tools"])
def test_ranges_are_checked_only_in_a_notebook_that_uses_one_of_our_packages(package):
    def runs_with(code):
        path = notebook("n.ipynb", "width_m = 0.3", code)
        return runs_of(Notebook.read(path), [["width_m", "500"]])

    assert runs_with("import numpy") == [{"width_m": 500}]
    with pytest.raises(InputError, match="wrong unit"):
        runs_with(f"from {package}.module import name")


def test_units_in_a_table_are_used():
    expected = [{"concrete": "B30 (C25/30)", "width_m": 0.45, "force_kn": 700, "force_cov": 0.005}]
    assert table("concrete;width;force_kn;force_cov\n-;mm;kN;%\nC25/30;450;700;0,5\n") == expected
    assert table("concrete;Width, cm;Force, MN;force_cov, %\nC25/30;45;0,7;0,5\n") == expected
    for units, message in [("mm", "another unit in its title"), ("(rods)", "no unit that we know")]:
        with pytest.raises(InputError, match=message):
            table(f"soil;width_m\n;{units}\nloam;0,5\n")
