"""Beams for which a separate implementation gave results."""

import numpy as np

import groundbeam as gb
from groundbeam.mechanics.materials import Normal
from validation.audit.beams import scaled as scaled


def agrees(estimate, known, error=0.0):
    return abs(estimate.probability - known) < 3.3 * np.hypot(
        estimate.cov * estimate.probability, error
    )


def pasternak(cov):
    return gb.Pasternak(gb.RandomField(24000, cov, 0.5, 0.8), gb.RandomField(12000, cov, 0.5, 0.8))


def under_wind(bottom_mm2, top_mm2, column_kn, x_m, uplift_kn):
    """Three columns, one of which a lognormal force may pull up."""
    sizes = {1.5: column_kn, 6: 1.32 * column_kn, 10.5: column_kn}
    return gb.Beam(
        section=gb.Section(0.5, 0.8, 0.06, bottom_mm2, top_mm2, 101, 0.2),
        materials=gb.materials("B25", "A400", "A240"),
        soil=gb.typical_soil("medium-sand").pasternak(1.2),
        loads=[
            *(gb.Force(x, size, 0.1) for x, size in sizes.items()),
            gb.Force(x_m, -uplift_kn, 0.5, "lognormal"),
            gb.Strip(0, 12, 25, 0.05),
        ],
        length_m=12,
    )


ON_SPRINGS = gb.Beam(
    soil=pasternak(0.2),
    loads=[*gb.row_of_forces(3, 6, 600, 0.1), gb.Strip(-9, 9, 20, 0.15, 0.3)],
    stiffness_knm2=1.2e6,
)
ON_HALF_PLANE = gb.Beam(
    soil=gb.HalfPlane(20, 0.1, 0.3, 1.2, cov=0.15, decay_per_m=1.0, depth_m=12),
    loads=gb.row_of_forces(3, 6, 600),
    stiffness_knm2=1.2e6,
)
FOOTING = gb.Beam(
    section=gb.Section(0.5, 1.0, 0.06, 1473, 1473, 101, 0.15),
    materials=gb.materials("B25", "A400", "A240", gamma_bt=1.3),
    soil=pasternak(0.25),
    loads=[
        *(gb.Force(1.5 + 6 * i, size, 0.1) for i, size in enumerate([450, 600, 600, 600, 450])),
        gb.Strip(0, 27, 20, 0.15, 0.3),
    ],
    length_m=27,
    cracking=False,
    shear_model="paper",
)
FOOTING_LIMITS = gb.Limits(0.011)
# It cracks nearly into hinges, and both its loads and its soil have long tails.
WEAK_ON_HALF_PLANE = gb.Beam(
    section=gb.Section(0.3, 0.5, 0.06, 581, 165, 160, 0.2),
    materials=gb.materials("B20", "A500", "A240"),
    soil=gb.HalfPlane(25, 0.15, 0.3, 0.3, cov=0.3, decay_per_m=1.0, depth_m=6),
    loads=[
        gb.Force(1.5, 68, 0.25, "gumbel"),
        *(gb.Force(x, size, 0.1, "gumbel") for x, size in [(4.5, 103), (7.5, 130), (10.5, 76)]),
        gb.Strip(-6, 18, 6, 0.05),
    ],
)

REVERSED_SHEAR = under_wind(1963, 1473, 325, 1.5, 240)
REVERSED_BENDING = under_wind(1140, 3217, 400, 6, 280)
# On soil that can pull it just passes, and on soil that cannot it fails.
UPLIFTED = gb.Beam(
    section=gb.Section(0.6, 0.8, 0.06, 1206.4, 923.6, 56.5, 0.175),
    materials=gb.materials("B25", "A400", "A240"),
    soil=gb.Pasternak(gb.RandomField(40000, 0.3, 0.2)),
    loads=[
        *(gb.Force(x, size, 0.07) for x, size in [(0.5, 225), (6.5, 400), (12.5, 225)]),
        gb.Force(0.5, -115, 0.35, "gumbel"),
        gb.Strip(0, 13, 12, 0.05),
    ],
    length_m=13,
)
T_FOOTING = gb.Beam(
    section=gb.Section(0.4, 0.9, 0.06, 1257, 1257, 157, 0.15, 1.4, 0.3),
    materials=gb.materials("B25", "A400", "A240"),
    soil=gb.Pasternak(gb.RandomField(28000, 0.25, 0.3)),
    actions=[gb.Action("dead", 0.1), gb.Action("floors", 0.35, "gumbel")],
    loads=[
        *(
            gb.Force(x, p, moment_knm=m, action="dead")
            for x, p, m in [(1.5, 300, 40), (7.5, 420, 0), (13.5, 300, -25)]
        ),
        *(
            gb.Force(x, p, moment_knm=m, action="floors")
            for x, p, m in [(1.5, 70, 15), (7.5, 120, 0), (13.5, 70, 0)]
        ),
        gb.Strip(0, 15, 15, end_load_kn_m=35, action="dead"),
    ],
    length_m=15,
    cracking=False,
)

# Paper 1's section, with the moments that it prints for R_bt and for the stirrups.
PAPER_1 = gb.Section(0.2, 0.4, 0.035, 900, 900, 56.6, 0.15), Normal(1.76, 0.058**0.5)
PAPER_1 += (Normal(341.9, 403**0.5),)


def paper_1_beam(loads):
    """On exact soil, where the shear beside a lone force is half of it whatever the stiffness."""
    section, *laws = PAPER_1
    (tensile, gamma_bt), steel = [(law.at(-1.645), law.at(-1.645) / law.at(-3)) for law in laws]
    concrete, bars = gb.Concrete("", 20, 15, tensile, gamma_bt=gamma_bt), gb.Rebar("", *steel)
    return gb.Beam(
        section=section,
        materials=gb.Materials(concrete, bars, bars),
        soil=gb.Pasternak(gb.RandomField(60000)),
        loads=loads,
        cracking=False,
        shear_model="paper",
    )
