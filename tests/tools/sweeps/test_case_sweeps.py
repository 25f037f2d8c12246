import json
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import groundbeam as gb
from groundbeam.resources import DATA
from groundbeam_footing.case.draft import case_in
from groundbeam_tools.sweeps import charts
from groundbeam_tools.sweeps.cases import planned
from groundbeam_tools.sweeps.chart_data import Point
from scratch import MARKUP, rows, saved

WALL = (DATA / "cases/wall.yml").read_text().replace("length_m: 18", "length_m: 18, cracking: no")
HEIGHTS = ["-p", "section.height_m", "0,5", "0.7"]


def variant(name, *changes):
    grid = [change.split("=") for change in changes]
    (run,) = planned(DATA / "cases" / f"{name}.yml", grid).runs
    return case_in(run.injected["case"])


def test_each_run_gives_what_the_command_gives_and_only_changes_run_again(cli, shared_server):
    grid = [*HEIGHTS, "-p", "materials.concrete", "B20", "В30", "--seed", 3, "--out", "s"]
    cli("sweep", saved("c.yml", WALL.replace("Beam under a wall", json.dumps(MARKUP))), *grid)
    table = rows("s/results.csv")
    assert [row["section.height_m"] for row in table[1:3]] == ["0.5", "0.7"]
    assert [row["status"] for row in table[1:3]] == ["ok", "ok"]
    saved("d.yml", WALL.replace("height_m: 0.6", "height_m: 0.5").replace("B20", "B30"))
    by_command = json.loads(cli("check", "d.yml", "--json", "--seed", 3).out)
    for name in ("strength", "deflection"):
        assert float(table[1][f"beta_{name}"]) == pytest.approx(
            by_command["limit_states"][name]["beta"], abs=1e-4
        )
    assert (table[1]["passes"] == "yes") == by_command["passes"]
    assert table[1]["warnings"] == " | ".join(by_command["warnings"])
    page = Path("s/index.html").read_text("utf-8")
    assert page.count("<figure>") == 4 and "target, β = 1.5" in page and "formulas as exact" in page

    saved("c.yml", "# a remark\n" + Path("c.yml").read_text("utf-8"))
    assert "0 run now" in cli("sweep", "c.yml", *grid).out
    saved("c.yml", WALL.replace("110", "120"))
    assert "2 run now" in cli("sweep", "c.yml", *HEIGHTS, "--out", "s").out


def test_a_design_gives_steel_against_height_and_none_where_none_serves(cli, shared_server):
    text = re.sub(r"  (bottom|top|stirrup)_.*\n", "", WALL)
    table = saved("t.csv", "section.height, mm;loads[1].load_kn_m;note\n600;110;=A1\n700;900;soft")
    cli("sweep", saved("c.yml", text), "--table", table, "--design")
    good, heavy = rows("outputs/sweeps/c-design/results.csv")
    by_command = json.loads(cli("design", "c.yml", "--json").out)
    assert float(good["steel_kg_m"]) == pytest.approx(by_command["steel_kg_m"], rel=1e-5)
    assert (good["section.height_m"], good["passes"], good["note"]) == ("0.6", "yes", "'=A1")
    assert (heavy["passes"], heavy["steel_kg_m"], heavy["top_bars"]) == ("no", "", "")
    page = Path("outputs/sweeps/c-design/index.html").read_text("utf-8")
    assert "steel_kg_m against section.height_m. 1 of 2 runs give none" in page
    assert "No reinforcement meets" in page


def test_any_key_can_be_changed_and_the_rest_stays():
    wall = gb.load_case(DATA / "cases/wall.yml")
    footing = gb.load_case(DATA / "cases/t-footing.yml")
    assert variant("t-footing", "section.height_m=1") == footing
    assert variant("wall", "soil.c1_kn_m2=9000").beam.soil.c1_kn_m2 == gb.RandomField(9e3, 0.3, 0.3)
    assert variant("wall", "soil=loam").beam.soil == gb.typical_soil("loam").pasternak(0.4)
    assert variant("t-footing", "soil=clay", "soil.layer_m=5").beam.soil.depth_m == 5
    assert variant("wall", "limits.deflection_m=none").limits.deflection_m is None
    assert variant("wall", "version=2").beam.lift_off and not wall.beam.lift_off
    assert not variant("t-footing", "Beam.Lift_off=нет").beam.lift_off
    assert [load.cov for load in variant("wall", "loads.all.cov=0.2").beam.loads] == [0.2, 0.2]
    loads = variant("t-footing", "loads.2.force_kn=700").beam.loads
    assert loads[1].force_kn == 700 and loads[::2] == footing.beam.loads[::2]
    assert not variant("t-footing", "actions.wind.reversible=false").beam.actions[3].reversible


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-p height_m 1", "Did you mean section.height_m?"),
        ("-p section.hieght_m 1", "After section, choose from: width_m"),
        ("-p loads.0.cov 0.1", "a number from 1 to 2"),
        ("-p soil.modulus_mpa 9", "After soil, choose from: model, mean_cov, c1_kn_m2"),
        ("-p section.height_m 0.8 900", "-p section.height_m 900: 900 is out of range"),
        ("-p materials.concrete B20 B27", r"run 2 \(materials.concrete B27\): c.yml, line 11"),
        ("-p beam.length_m 18 20 17", r"1 of 3 variants.*\n  run 3 \(beam.length_m 17.0\)"),
        ("-p limits.relative_settlement 0.002", "run 1 .*two columns"),
        ("-p soil loam -p soil.c1_kn_m2 9000", "unknown key 'c1_kn_m2'"),
        ("-p loads.all.cov 0.1 -p loads.2.cov 0.2", "set the same key"),
        ("-p section.top_steel_mm2 900 --design", "chooses section.top_steel_mm2 itself"),
        ("", "give the keys"),
    ],
)
def test_a_variant_that_cannot_be_is_named_before_anything_runs(cli, options, cause):
    assert re.search(cause, cli("sweep", saved("c.yml", WALL), *options.split(), status=2).err)
    assert not Path("outputs").exists()


def test_a_notebook_cannot_be_designed(cli):
    assert "for a case file" in cli("sweep", "02_shear_failure", "--design", status=2).err


def heat_maps(monkeypatch, results, *options):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    grid = [{"a": a, "b": b} for a in "xy" for b in "uv"]
    list(charts.charts(list(map(Point, grid, results)), 3.8, *options))
    return [figure.axes[0] for figure in figures if len(figure.axes) == 2]  # with a colour bar


def test_every_map_of_a_beta_has_one_scale_that_turns_at_the_target(monkeypatch):
    results = [{"beta_shear": b, "beta_cracking": b - 3, "w_mm": 9 * b} for b in (2, 3, 4, 9)]
    shear, cracking, _ = (ax.images[0] for ax in heat_maps(monkeypatch, results))
    betas = np.array([1, 3.7, 3.9, 6])
    assert np.array_equal(shear.to_rgba(betas), cracking.to_rgba(betas)) and shear.norm(3.8) == 0.5
    (with_own_target,) = heat_maps(monkeypatch, results, {"beta_cracking": 1.5})
    assert np.allclose(with_own_target.images[0].to_rgba(betas - 2.3), shear.to_rgba(betas))


def test_a_map_does_not_let_a_doubt_or_a_bound_pass_for_a_result(monkeypatch):
    results = [
        {"beta_strength": 6.36, "lower_bounds": "beta_strength", "passes": "yes"},
        {"beta_strength": 4.2, "passes": "undecided"},
        {"beta_strength": 4.3, "passes": "no"},
        {"beta_strength": 3.1, "passes": "no"},
    ]
    texts = [text.get_text() for text in heat_maps(monkeypatch, results)[0].texts]
    assert texts == ["> 6.36", "4.20\n(beam undecided)", "4.30\n(beam fails)", "3.10 ✗"]
