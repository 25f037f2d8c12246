import numpy as np
import pytest

import groundbeam as gb
from beams import PAPER_1
from groundbeam.display.listing import code
from groundbeam.mechanics import shear
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.papers import stiffness_and_cracking


def lines(*functions, **options):
    return code(*functions, **options).markdown.splitlines()[1:-1]


def test_the_lines_shown_compute_what_the_library_does():
    shown = lines(shear.stirrup_force_kn_m, shear.square_root_capacity_kn)
    scope = dict(vars(shear))
    exec("\n".join(shown), scope)
    inputs = PAPER_1[0], np.array([-1, 1.76]), 341.9
    as_shown = scope["square_root_capacity_kn"]
    assert as_shown is not shear.square_root_capacity_kn
    assert np.all(as_shown(*inputs) == shear.square_root_capacity_kn(*inputs))
    assert shown.count("# groundbeam/mechanics/shear.py") == 1


def test_docstrings_types_and_checks_are_left_out():
    shown = "\n".join(lines(stiffness_and_cracking.parabola_length_m))
    assert "def parabola_length_m(spacing_m, column_knm, midspan_knm, cracking_knm):" in shown
    assert not [word for word in ('"""', "positive(", "finite(", "raise") if word in shown]


def test_a_property_and_an_inner_function_say_where_they_live():
    place, start, *_ = lines(SpringBeam.alpha)
    assert (place.split(", ")[1], start) == ("in SpringBeam", "def alpha(self):")
    place, start, first, *_ = lines(
        stiffness_and_cracking.equivalent_stiffness_knm2, inner="implied"
    )
    assert place.endswith("in equivalent_stiffness_knm2") and start == "def implied(stiffness):"
    assert first.startswith("    moment")
    with pytest.raises(gb.InputError, match="implied"):
        code(stiffness_and_cracking.equivalent_stiffness_knm2, inner="implies")
