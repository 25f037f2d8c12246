from dataclasses import replace

import numpy as np
import pytest

import groundbeam as gb
from beams import FOOTING, UPLIFTED, agrees
from groundbeam.resources import DATA
from groundbeam_footing.case.model_errors import SETS, named_errors
from groundbeam_footing.display import checks
from groundbeam_footing.studies.assumptions import changes
from scratch import saved
from validation.calibration.regression import fitted, on_unseen_series
from validation.calibration.specimens import Specimen, without_stirrups

ERRORS = {name: named_errors(name) for name in SETS}


@pytest.mark.parametrize("path", sorted(DATA.glob("cases/*.yml")), ids=lambda path: path.stem)
def test_each_change_alters_one_thing(path):
    case = gb.load_case(path)
    found = changes(case.beam, ERRORS, case.typical_soil)
    assert {"model error", "soil cov", "longer correlation", "cracking"} <= {
        each.name for each in found
    }
    for change in found:
        differs = {
            k
            for k in case.beam.__dataclass_fields__
            if getattr(change.beam, k) != getattr(case.beam, k)
        }
        assert len(differs) == 1 or differs in (
            {"model_errors", "shear_section"},
            {"loads", "actions"},
        )
    assert len({each.name for each in found}) == len(found)


def test_a_pass_that_lift_off_undoes_is_said_to():
    case = gb.Case("", replace(UPLIFTED, cracking=False), gb.Limits(beta=3.4))
    found, others = gb.check(case.beam, case.limits), gb.assumptions(case)
    lifted = next(each for each in others if each.name == "lift-off")
    known = gb.check(
        replace(case.beam, lift_off=True), limit_states=["strength"], seed=5
    ).limit_states
    assert agrees(
        lifted.limit_states["strength"],
        known["strength"].probability,
        0.05 * known["strength"].probability,
    )
    assert found.passes and not lifted.passes
    said = checks.robustness(found, others)
    assert "does not survive" in said and "soil that cannot pull" in said and "soil's cov" in said


def test_a_change_with_no_result_is_no_pass(monkeypatch):
    for name in ("SKETCHED", "MOST_ITERATIONS"):
        monkeypatch.setattr(f"groundbeam.mechanics.contact.{name}", 1)
    case = gb.Case("", replace(UPLIFTED, cracking=False, stiffness_knm2=4e5), gb.Limits(beta=1))
    (failed,) = [each for each in gb.assumptions(case) if not each.passes]
    assert failed.name == "lift-off" and "did not settle" in failed.as_dict()["warnings"][0]


def error(beam, name):
    (found,) = [each for each in beam.errors if each.limit_state == name and each.on_capacity]
    return found.mean_for(beam.section), found.cov


def test_the_tests_errors_follow_the_depth_the_stirrups_and_the_formula():
    beam = replace(FOOTING, shear_model="sp63", model_errors=ERRORS["tests"])
    bare = replace(beam, section=replace(beam.section, stirrup_area_mm2=0))
    shallow = replace(bare, section=replace(bare.section, height_m=0.3))
    assert error(bare, "shear")[0] < 0.8 < error(beam, "shear")[0] < error(shallow, "shear")[0]
    assert error(beam, "cracking")[0] < error(replace(beam, cracking_model="sp63"), "cracking")[0]
    assert [each for each in beam.errors if not each.on_capacity] == [
        each for each in ERRORS["jcss"] if not each.on_capacity
    ]


def test_a_beam_outside_the_tests_is_warned_of():
    def warned(**section):
        beam = replace(
            FOOTING, model_errors=ERRORS["tests"], section=replace(FOOTING.section, **section)
        )
        found = gb.check(beam, limit_states=["cracking"], cov=0.3).warnings
        return "".join(warning for warning in found if "outside the tests" in warning)

    tested = {
        "height_m": 0.6,
        "bottom_steel_mm2": 3000,
        "top_steel_mm2": 3000,
        "stirrup_area_mm2": 200,
    }
    assert not warned(**tested) and "depth is 2.44 m" in warned(**tested | {"height_m": 2.5})


def test_the_fit_recovers_a_known_law_from_lower_bounds():
    random = np.random.default_rng(0)
    depths = np.exp(random.uniform(-2, 0.5, 5000))
    true, other = (
        1.1 * depths**-0.25 * np.exp(random.normal(0, 0.2, 5000)),
        np.exp(random.normal(0.25, 0.3, 5000)),
    )
    tests = [
        Specimen(str(i % 5), min(t, o), o < t, d, 30, 0.01)
        for i, (t, o, d) in enumerate(zip(true, other, depths, strict=True))
    ]
    assert fitted(tests) == pytest.approx((np.log(1.1), -0.25, 0.2), abs=0.025)
    assert fitted([each._replace(at_least=False) for each in tests]).level < np.log(1.05)
    assert on_unseen_series(tests).spread == pytest.approx(0.2, abs=0.025)


def test_a_tested_beam_by_hand(here):
    """Plain B25, whose mean cube strength is 32 MPa, carries 0.5·R_bt·b·h0 = 163.3 kN."""
    header = "nr,b_mm,a_mm,d_mm,as_mm2,fc_mpa,v_test_kn\n"
    beams = ["1,300,1500,500,3000,25.603,130", "2,300,1500,500,300,25.603,130", "3,1,1,1,1,99,1"]
    saved("shear_no_stirrups.csv", header + "\n".join(beams))
    sheared, bent = without_stirrups(here)
    assert (
        sheared.ratio == pytest.approx(130 / 163.3, rel=2e-3)
        and bent.at_least
        and not sheared.at_least
    )
