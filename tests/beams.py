"""Beams for which a separate implementation gave results."""

from dataclasses import replace

import groundbeam as gb
from groundbeam.mechanics.materials import Normal


def pasternak(cov):
    return gb.Pasternak(gb.RandomField(24000, cov, 0.5, 0.8), gb.RandomField(12000, cov, 0.5, 0.8))


def scaled(beam, factor):
    sizes = {gb.Force: "force_kn", gb.Strip: "load_kn_m"}
    named = [(load, sizes[type(load)]) for load in beam.loads]
    return replace(beam, loads=[replace(f, **{k: factor * getattr(f, k)}) for f, k in named])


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
