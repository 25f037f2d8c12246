import html
import json
import re
from pathlib import Path

import pypdf
import pytest

import groundbeam as gb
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
    assert "<img src=x" not in page and "<l>" not in page and page.count("data:image/png") == 3
    for shown in (html.unescape(re.sub("<[^>]*>", "", page)), pdf):
        flat = "".join(shown.split())
        beta = f"{found['limit_states']['strength']['beta']:.2f}"
        wanted = [MARKUP, beta, "--seed 4", gb.__version__, "does not replace"]
        assert [part for part in wanted if "".join(part.split()) not in flat] == []
    assert Path("out/input", path.name).read_bytes() == path.read_bytes()
    assert "<img src=x" not in Path("out/calculation.ipynb").read_text("utf-8")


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
