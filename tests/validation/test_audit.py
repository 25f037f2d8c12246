"""A slice of `make audit`, and proof that the audit can fail."""

from dataclasses import replace

import numpy as np
import pytest

import groundbeam as gb
from beams import REVERSED_SHEAR
from validation.audit import comparison
from validation.audit.demands import Demand, demand
from validation.audit.simulation import tail


@pytest.mark.parametrize("number", [0, 1, 5])
def test_no_beta_is_too_high(number):
    for row in comparison.audited(number):
        assert row.confirmed and row.excess <= comparison.ALLOWED, row
        assert 2.8 < row.beta < 5.2 and row.beta > row.simulated - 0.3, row


def test_the_simulation_and_its_error_against_a_closed_form():
    normal = Demand(lambda u: u.sum(axis=0) / 20**0.5, 20)
    runs = [tail(normal, 2000, np.random.default_rng(seed), level=4.0) for seed in range(60)]
    ratios = np.array([run.probability for run in runs]) / 3.167e-5
    assert ratios.mean() == pytest.approx(1, abs=0.1)
    assert np.mean([run.cov for run in runs]) == pytest.approx(ratios.std(), rel=0.3)


def test_the_audit_catches_a_check_that_misses_a_reversed_shear():
    missed = gb.check(REVERSED_SHEAR, limit_states=["strength"])
    missed.limit_states["strength"] = replace(missed.limit_states["strength"], probability=5e-5)
    of, random = demand(REVERSED_SHEAR, "strength"), np.random.default_rng(0)
    row = comparison.compared(0, "strength", missed, of, tail(of, 2000, random, 1.0), random)
    assert row.excess > comparison.ALLOWED and row.simulated == pytest.approx(3.59, abs=0.08)
