import io
import sys

import pytest

from groundbeam_tools import console
from groundbeam_tools.cli import main
from groundbeam_tools.symbol_names import name_symbols
from scratch import case_with

LINE = "Балка: β ≥ 3.8, P = 1.9×10⁻⁷ or < 10⁻¹⁴, −5 kN·m, 12 mm²"


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", LINE),
        ("cp1251", "Балка: beta >= 3.8, P = 1.9e-7 or < 10^-14, -5 kN·m, 12 mm^2"),
        ("cp866", "Балка: beta >= 3.8, P = 1.9e-7 or < 10^-14, -5 kN·m, 12 mm^2"),
        ("cp1252", "Balka: beta >= 3.8, P = 1.9e-7 or < 10^-14, -5 kN·m, 12 mm²"),
        ("ascii", "Balka: beta >= 3.8, P = 1.9e-7 or < 10^-14, -5 kN*m, 12 mm^2"),
    ],
)
def test_symbols_are_spelt_out_only_where_they_must_be(encoding, expected):
    assert name_symbols(LINE, encoding) == expected


def redirected(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    return lambda: stream.buffer.getvalue().decode(encoding)


def test_a_redirected_check_is_readable(here, monkeypatch):
    printed = redirected(monkeypatch, "cp866")
    assert main(["check", str(case_with("length_m: 21", "length_m: 21, cracking: false"))]) == 0
    assert "beta" in printed() and "e-" in printed() and not set("\\?") & set(printed())


def test_columns_stay_aligned_and_plain_prints_are_spelt_too(monkeypatch):
    printed = redirected(monkeypatch, "cp1251")
    console.prepare_streams()
    console.columns([("β", "P"), ("3.8", "7.2×10⁻⁵")])
    print("Φ")
    assert printed().splitlines() == ["beta  P", "3.8   7.2e-5", "Phi"]
