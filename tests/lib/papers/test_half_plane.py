import pytest

from beams import ON_HALF_PLANE
from groundbeam.papers.effect_statistics import over_concrete


def test_the_canonical_series_agrees_with_the_direct_integral():
    series, direct = (
        over_concrete(ON_HALF_PLANE, [2, 9], m).variance ** 0.5 for m in ("paper", "first-order")
    )
    assert series == pytest.approx(direct, rel=0.01)
