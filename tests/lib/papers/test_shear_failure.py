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
    assert shear_failure.by_determinants(beam, field, k) == pytest.approx(
        by_quadrature, rel=1e-6, abs=0
    )
