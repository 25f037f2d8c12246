import html
import json
import re
from pathlib import Path

import numpy as np
import pypdf
import pytest

import groundbeam as gb
from groundbeam.resources import DATA
from groundbeam_footing.codes.sp.detailing import bar_choices
from machines import hold_open, lose_pandoc
from scratch import CASE, MARKUP, case_with, saved

UNCRACKED = "length_m: 21", "length_m: 21, cracking: false"


@pytest.mark.parametrize("method", ["first-order", "paper", "simulation"])
def test_response_prints_json_alone(cli, method):
    path = case_with(*UNCRACKED)
    found = json.loads(cli("response", path, "--at", "7,5", 9, "--method", method, "--json").out)
    expected = gb.response(gb.load_case(path).beam, [7.5, 9], method)
    assert found["x_m"] == [7.5, 9]
    for name in ("w_m", "M_knm", "Q_kn"):
        assert [found[name]["mean"], found[name]["std"]] == [*map(list, getattr(expected, name))]


def test_response_off_the_beam(cli):
    assert "off the beam" in cli("response", saved("c.yml", CASE), "--at", "-2,5", status=2).err


def test_a_beam_that_fails_is_still_work_done(cli):
    path = saved("c.yml", CASE.replace(*UNCRACKED).replace("force_kn: 560", "force_kn: 900"))
    found = json.loads(cli("check", path, "--json", "--seed", 7).out)
    assert (found["passes"], found["seed"], found["warnings"]) == (False, 7, [])
    names = ["bending", "shear", "deflection", "cracking", "strength", "system"]
    assert list(found["limit_states"]) == names
    for each in found["limit_states"].values():
        assert each["interval"][0] < each["probability"] <= each["interval"][1]
    assert "NOT MET" in cli("check", path).out


def test_a_design_can_be_pasted_into_its_case(cli):
    bare = re.sub(r"  \w*(steel|stirrup)_\w+:.*\n", "", CASE.replace(*UNCRACKED))
    steel = "".join(re.findall(r"  \w+: .*\n", cli("design", saved("c.yml", bare)).out))
    saved("c.yml", bare.replace("section:\n", f"section:\n{steel}"))
    assert json.loads(cli("check", "c.yml", "--json", "--seed", 12).out)["passes"]


def test_the_calculation_repeats_the_check_and_keeps_the_name_as_text(cli):
    text = CASE.replace("Strip footing under four columns", json.dumps(MARKUP))
    path = saved("мой $(x) 'y'.yml", text.replace(*UNCRACKED))
    found = json.loads(cli("check", path, "--seed", 4, "--out", "out", "--json").out)
    page = Path("out/calculation.html").read_text("utf-8")
    pdf = "".join(each.extract_text() for each in pypdf.PdfReader("out/calculation.pdf").pages)
    assert "<img src=x" not in page and "<l>" not in page and page.count("data:image/png") == 4
    for shown in (html.unescape(re.sub("<[^>]*>", "", page)), pdf):
        flat = "".join(shown.split())
        beta = f"{found['limit_states']['strength']['beta']:.2f}"
        wanted = [MARKUP, beta, "--seed 4", gb.__version__, "does not replace"]
        assert [part for part in wanted if "".join(part.split()) not in flat] == []
    assert Path("out/input", path.name).read_bytes() == path.read_bytes()
    assert "<img src=x" not in Path("out/calculation.ipynb").read_text("utf-8")


def test_without_pandoc_there_is_a_verdict_a_page_and_a_cure(cli, monkeypatch, caplog):
    lose_pandoc(monkeypatch)
    text = CASE.replace("Strip footing under four columns", json.dumps(MARKUP))
    path = saved("c.yml", text.replace(*UNCRACKED).replace("B25", "C20/25"))
    saved("out/calculation.json", "{}"), saved("out/calculation.pdf", "of another beam")
    printed = cli("check", path, "--out", "out", status=1)
    assert "targets" in printed.out and "brew install pandoc" in printed.err
    assert "Traceback" not in printed.err + caplog.text and not Path("out/calculation.pdf").exists()
    assert Path("out/calculation-outdated.pdf").read_text() == "of another beam"
    page = Path("out/calculation.html").read_text("utf-8")
    assert page.count("data:image/png") == 4 and "<table>" in page and "<img src=x" not in page
    shown = html.unescape(re.sub("<[^>]*>", "", page))
    assert MARKUP in shown and Path("out/calculation.ipynb").is_file()
    assert printed.err.count("remain SP 63's") == shown.count("remain SP 63's") == 1


def test_a_calculation_that_is_open_is_found_before_the_work(cli, monkeypatch):
    saved("out/calculation.json", "{}")
    hold_open(monkeypatch, saved("out/calculation.pdf", "open").name)
    printed = cli("check", saved("c.yml", CASE), "--out", "out", status=2)
    assert "calculation.pdf: is open in another program" in printed.err and not printed.out


def test_european_classes_give_the_same_beam_and_one_note(cli):
    ours = CASE.replace(*UNCRACKED).replace("A400", "A500")
    theirs = ours.replace("B25", "с20/25").replace("A500", "B500B")
    one, other = (
        json.loads(cli("response", saved("c.yml", text), "--at", 9, "--json").out)
        for text in (ours, theirs)
    )
    note, *rest = other["warnings"]
    assert "C20/25 as B25, B500B as A500" in note and other | {"warnings": rest} == one


def test_b500b_is_a_bar_of_any_size_and_b500a_is_wire():
    section = gb.load_case(DATA / "cases" / "strip-footing.yml").beam.section
    for theirs, ours in [("B500B", "A500"), ("b500c", "A500"), ("B500A", "B500")]:
        assert bar_choices(section, gb.rebar(theirs).name) == bar_choices(section, ours)
    assert gb.concrete(gb.concrete("C25/30").name).cube_mpa == gb.concrete("B30").cube_mpa


@pytest.mark.parametrize(
    ("name", "message"),
    [("C30/37", "next weaker is B35"), ("C30", "C25/30"), ("C20/30", "C25/30"), ("B500B", "rebar")],
)
def test_a_european_class_with_no_match_is_refused(name, message):
    with pytest.raises(gb.InputError, match=message):
        gb.concrete(name)


@pytest.mark.parametrize("example", ["wall", "half-plane"])
def test_a_calculation_of_each_example(cli, example):
    cli("init", ".")
    assert "meets its targets" in cli("check", f"cases/{example}.yml", "--out", "out").out
    assert len(pypdf.PdfReader("out/calculation.pdf").pages) >= 3


def test_someone_elses_file_is_never_overwritten(cli):
    mine = saved("out/calculation.pdf", "mine")
    assert "overwritten" in cli("check", saved("c.yml", CASE), "--out", "out", status=2).err
    assert mine.read_text() == "mine"


def test_a_name_cannot_steer_the_terminal(cli):
    path = case_with("Strip footing under four columns", r'"a\e[2Jb"')
    assert cli("response", path, "--at", 1).out.startswith("a [2Jb")


SMALL = """
version: 2
section: {width_m: 0.5, height_m: 0.7, bar_offset_m: 0.06, bottom_steel_mm2: 2454,
  bottom_bar_mm: 25, top_steel_mm2: 600, top_bar_mm: 16,
  stirrup_area_mm2: 226, stirrup_spacing_m: 0.15}
materials: {concrete: B25, bars: A400, stirrups: A400}
beam: {length_m: 4, contact_width_m: 1.2, cracking: false}
soil: {model: winkler, c1_kn_m2: {mean: 30000, cov: 0.2, decay_per_m: 0.2}}
actions: {dead: {kind: permanent}, %s: {kind: snow}}
loads: tables/loads.csv
"""


def small_footing(name="snow"):
    saved("tables/loads.csv", f'x_m;force_kn;action\n2;400;dead\n2;90;"{name}"')
    return saved("c.yml", SMALL % json.dumps(name))


def test_a_check_gives_the_code_and_the_assumptions(cli):
    found = json.loads(cli("check", small_footing(), "--assumptions", "--json").out)
    assert found["leading_action"] == "snow" and found["passes"]
    assert {"bending", "shear", "stirrup_spacing", "crack_width"} <= set(found["code"])
    assert found["code"]["bending"]["combination"] == "1.1 × dead + 1.4 × snow"
    betas = {
        each["name"]: each["limit_states"]["strength"]["beta"] for each in found["assumptions"]
    }
    given = found["limit_states"]["strength"]["beta"]
    assert betas["lift-off"] == pytest.approx(given, abs=0.1) and betas["soil cov"] < given + 0.05
    assert not any("formulas as exact" in note for note in found["notes"])


def test_version_1_says_that_it_takes_the_formulas_as_exact(cli):
    (line,) = [
        each for each in cli("check", case_with(*UNCRACKED)).out.splitlines() if "exact" in each
    ]
    assert "version: 2" in line


def test_a_response_names_its_combination_and_gives_the_pressure(cli):
    def pressure(*options):
        at = "--at", *np.linspace(0.05, 3.95, 40)
        found = json.loads(cli("response", small_footing(), *at, "--json", *options).out)
        return found["combination"], np.mean(found["pressure_kpa"]["mean"])

    alone = pressure("--leading", "no variable action")
    assert alone == ("no variable action", pytest.approx(400 / 4.8, rel=0.002))
    assert pressure() == ("snow", pytest.approx((400 + 1.1 * 90) / 4.8, rel=0.002))


def test_a_calculation_keeps_its_table_and_an_actions_name_as_text(cli):
    cli("check", small_footing(MARKUP), "--out", "out")
    page = Path("out/calculation.html").read_text("utf-8")
    pdf = "".join(each.extract_text() for each in pypdf.PdfReader("out/calculation.pdf").pages)
    assert "<img src=x" not in page and "<l>" not in page and "<b>b</b>" not in page
    assert all(
        part in "".join(pdf.split())
        for part in ("".join(MARKUP.lower().split()), "8.1.33", "otherassumptions")
    )
    assert gb.load_case("out/input/c.yml").beam == gb.load_case("c.yml").beam
