from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import groundbeam as gb
from beams import ON_SPRINGS
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.papers import shear_failure
from groundbeam.papers.effect_statistics import over_concrete

random_fields = st.builds(
    gb.RandomField, st.just(2.0), st.just(0.3), st.floats(0.05, 3), st.floats(0, 3)
)


def test_freezing_under_a_lone_force():
    soil = gb.Pasternak(ON_SPRINGS.soil.c1_kn_m2, gb.RandomField(12000))
    beam = replace(ON_SPRINGS, soil=soil, loads=[gb.Force(0, 600)])
    stds = [gb.response(beam, [0], method).M_knm.std[0] for method in ("paper", "first-order")]
    assert stds == pytest.approx([24.99, 21.58], abs=0.006)


def test_freezing_is_exact_under_a_uniform_load():
    beam = replace(ON_SPRINGS, loads=[gb.Strip(-150, 150, 50, 0.2, 0.4)])
    frozen, exact = (over_concrete(beam, [0], m).variance ** 0.5 for m in ("paper", "first-order"))
    assert frozen == pytest.approx(exact, rel=1e-4)


@given(random_fields, st.sampled_from([0, 0.1, 1, 4]), st.sampled_from([0, 2, 3]))
def test_three_ways_to_the_variance_integral(field, share_of_double_root, k):
    beam = SpringBeam(1.2e6, 24000, share_of_double_root * 2 * np.sqrt(1.2e6 * 24000))
    by_quadrature = shear_failure.by_quadrature(beam, field, k)
    assert shear_failure.by_residues(beam, field, k) == pytest.approx(
        by_quadrature, rel=1e-6, abs=0
    )
    residues = shear_failure.residue_sum(*shear_failure.rational_form(beam, field, k))
    assert (2j * np.pi * residues).real == pytest.approx(by_quadrature, rel=1e-6, abs=0)
    assert shear_failure.by_determinants(beam, field, k) == pytest.approx(
        by_quadrature, rel=1e-6, abs=0
    )


@pytest.mark.parametrize("c2_kn", [0, 12000, 1.3e6])  # the last has real roots
@pytest.mark.parametrize("decay_per_m", [1e-2, 1e-4, 1e-6, 1e-9])
@pytest.mark.parametrize("k", [0, 2, 3])
def test_the_variance_integral_of_a_field_that_decays_slowly(c2_kn, decay_per_m, k):
    beam = SpringBeam(1.2e6, 24000, c2_kn)
    field = gb.RandomField(2, 0.3, decay_per_m)
    by_determinants = shear_failure.by_determinants(beam, field, k)
    assert shear_failure.by_residues(beam, field, k) == pytest.approx(
        by_determinants, rel=1e-6, abs=0
    )


@pytest.mark.parametrize("c2_kn", [12000, 1.3e6])
def test_a_load_that_hardly_varies_along_the_beam_settles_it_and_does_not_bend_it(c2_kn):
    soil = gb.Pasternak(gb.RandomField(24000), gb.RandomField(c2_kn))
    beam = replace(ON_SPRINGS, soil=soil, loads=[gb.Strip(-900, 900, 50, 0.2, 1e-9)])
    result = gb.response(beam, [0], "paper")
    assert result.w_m.std[0] == pytest.approx(0.2 * 50 / 24000, rel=1e-6)
    assert result.M_knm.std[0] < 0.01 and result.Q_kn.std[0] < 0.01
