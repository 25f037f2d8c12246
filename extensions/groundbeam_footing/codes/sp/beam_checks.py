"""The check to SP 63 beside β: the worst of the code's combinations, and its utilisations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.inclined import PROJECTIONS
from groundbeam.mechanics.loads import breakpoints
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.units import Array
from groundbeam_footing.codes.interface import Utilisation as Utilisation
from groundbeam_footing.codes.sp import section_checks
from groundbeam_footing.codes.sp.combinations import ElasticBeam, Factored, factored_combinations
from groundbeam_footing.codes.sp.section_checks import Worked, line
from groundbeam_footing.model import effects
from groundbeam_footing.model.inclined_cracks import Cracks

EDGE = 1.2  # times the allowed mean pressure
NOT_CHECKED = (
    "The code check leaves out the flange's cantilever, punching, anchorage, the moment on "
    "inclined sections, and γ_b1 for lasting loads."
)


class _Worst(NamedTuple):
    value: float
    combination: str
    x_m: float
    lasting: float = 0.0


def _used(worked: Worked, clause: str, worst: _Worst, mode: str) -> Utilisation:
    place = round(float(worst.x_m), 2) + 0.0
    numbers = float(worked.acting), float(worked.allowed), worked.unit, worked.working
    return Utilisation(worked.utilisation, clause, worst.combination, place, mode, *numbers)


def _greater(one: Utilisation, other: Utilisation) -> Utilisation:
    return other if other.utilisation > one.utilisation else one


def _worst(values: Array, cases: list[Factored], x_m: Array) -> _Worst:
    """Of `values` shaped (station, combination)."""
    station, case = np.unravel_index(values.argmax(), values.shape)
    return _Worst(max(float(values[station, case]), 0.0), cases[case].name, x_m[station])


@dataclass(frozen=True)
class BeamChecks:
    """What the code's combinations do to a beam. Another steel in it would change that little."""

    beam: Beam
    limits: Limits

    @cached_property
    def _elastic(self) -> ElasticBeam:
        return ElasticBeam(self.beam)

    @property
    def covers_the_section(self) -> bool:
        return any(action.kind for action in self.beam.acting)

    def _batches(self, *, factored: bool) -> Iterator[list[Factored]]:
        cases, size = factored_combinations(self.beam, factored=factored), self._elastic.batch
        return (cases[start : start + size] for start in range(0, len(cases), size))

    @cached_property
    def _ultimate(self) -> list[_Worst]:
        """The greatest sagging and hogging moment, and then the shear on each inclined crack."""
        model, found = self._elastic.model, []
        moment, shear = effects.Moment(model), effects.Shear(model)
        cracks = Cracks(model.mesh, shear.x_m, self.beam.parts()[0].depth_m * PROJECTIONS["sp63"])
        for cases in self._batches(factored=True):
            solution = self._elastic.under(np.transpose([case.factors for case in cases]))
            peaks, stations = moment.peaks(solution.M_knm, solution)
            best = [
                _Worst(max(p.max(), 0), cases[p.argmax()].name, moment.x_m[s[p.argmax()]])
                for p, s in zip(peaks, stations, strict=True)
            ]
            starts = shear.values(np.empty(0), solution)
            carried = cracks.carried_kn(starts, solution.Q_kn).max(axis=0)
            carried = carried if self.beam.shear_section == "crack" else carried[[0] * len(carried)]
            # Of two cracks that carry the same, the one from the greater shear is named.
            found.append(
                [*best, *(_worst(each + 1e-9 * carried[0], cases, shear.x_m) for each in carried)]
            )
        return [max(each) for each in zip(*found, strict=True)]

    @cached_property
    def _service(self) -> list[list[_Worst]]:
        """For each face, the greatest moment and the one with the greatest lasting part."""
        x, found = self._elastic.model.mesh.nodes_m, []
        for cases in self._batches(factored=False):
            _, *both = zip(*cases, strict=True)
            whole, lasting = (self._elastic.under(np.transpose(each)).M_knm for each in both)
            for sign, by in ((s, by) for s in (1, -1) for by in (whole, lasting + 1e-6 * whole)):
                node, case = np.unravel_index((sign * by).argmax(), by.shape)
                found.append(
                    (
                        sign,
                        _Worst(
                            sign * whole[node, case],
                            cases[case].name,
                            x[node],
                            sign * lasting[node, case],
                        ),
                    )
                )
        return [[worst for sign, worst in found if sign == face] for face in (1, -1)]

    def of_bars(self, section: Section, face: int) -> dict[str, Utilisation]:
        beam, mode = replace(self.beam, section=section), ("sagging", "hogging")[face]
        given, worst, shape = (
            section_checks.Strengths.of(beam.parts()[1]),
            self._ultimate[face],
            beam.faces[face],
        )
        clause = "SP 63, 8.1.10" if shape.compressed_overhangs_m else "SP 63, 8.1.9"
        moment = worst.value * (worst.value > 1e-3)
        found = {
            "bending": _used(section_checks.bending(shape, given, moment), clause, worst, mode)
        }
        if (section.bottom_bar_mm, section.top_bar_mm)[face]:
            limit = self.limits.crack_width_mm
            widths = (
                _used(
                    section_checks.crack_width(shape, given, each.value, each.lasting, limit),
                    "SP 63, 8.2.15",
                    each,
                    mode,
                )
                for each in self._service[face]
            )
            found["crack_width"] = max(widths, key=lambda each: each.utilisation)
        return found

    def of_stirrups(self, section: Section) -> dict[str, Utilisation]:
        given, worst = section_checks.Strengths.of(self.beam.parts()[1]), self._ultimate[2:]
        ratios = np.divide(
            [each.value for each in worst], section_checks.crack_resistances_kn(section, given)
        )
        crack, peak = 1 + int(ratios[1:].argmax()), worst[0].value
        inclined = section_checks.inclined_crack(section, given, worst[crack].value, crack)
        found = {
            "shear": _used(inclined, "SP 63, 8.1.33", worst[crack], "shear"),
            "strut": _used(
                section_checks.strut(section, given, peak), "SP 63, 8.1.32", worst[0], "shear"
            ),
        }
        if section.stirrup_area_mm2:
            spacing = section_checks.stirrup_spacing(section, given, peak)
            found["stirrup_spacing"] = _used(
                spacing, "SP 63, 8.1.33 and 10.3.13", worst[0], "shear"
            )
        return found

    def _statics(self, *, factored: bool) -> tuple[list[Factored], Array]:
        cases = factored_combinations(self.beam, factored=factored)
        return cases, self._elastic.sizes(np.transpose([case.factors for case in cases]))

    @cached_property
    def pressures(self) -> dict[str, Utilisation]:
        """Under characteristic loads, spread linearly as on a rigid base (SP 22)."""
        (cases, sizes), (_, points, forces, couples) = (
            self._statics(factored=False),
            self._elastic.model.mesh.pieces,
        )
        start, end = (
            (0, self.beam.length_m) if self.beam.length_m else breakpoints(self.beam.loads)[[0, -1]]
        )
        if self.beam.length_m is None:
            # An infinite beam spreads its loads about a bending length beyond them.
            start, end = start - 1.4 / self.beam.wavenumber, end + 1.4 / self.beam.wavenumber
        b, length, middle = self.beam.base_width_m or np.nan, end - start, (start + end) / 2
        force, moment = (
            forces.sum(1) @ sizes,
            (np.sum(forces * (points - middle), 1) + couples) @ sizes,
        )
        arm = np.maximum(length / 2 - np.abs(moment) / np.maximum(force, 1e-9), 1e-3 * length)
        mean, allowed = force / (b * length), self.limits.pressure_kpa or np.inf
        edge = np.where(
            arm < length / 3, 2 * force / (3 * b * arm), mean + 6 * np.abs(moment) / (b * length**2)
        )
        i, j = int(mean.argmax()), int(edge.argmax())
        how = line(
            "p_max = N/(b·L) + 6·M/(b·L²) = {} + 6·{}/({}·{}²)", mean[j], abs(moment[j]), b, length
        )
        if arm[j] < length / 3:
            how = line(
                "With N at c from an end, the other lifts: p_max = 2·N/(3·b·c) = 2·{}/(3·{}·{})",
                force[j],
                b,
                arm[j],
            )
        means = Worked(
            mean[i],
            allowed,
            "kPa",
            (line("p = N/(b·L) = {}/({}·{}) = {} kPa", force[i], b, length, mean[i]),),
        )
        edges = Worked(
            edge[j],
            EDGE * allowed,
            "kPa",
            (
                how + line(" = {} kPa", edge[j]),
                line("At the edge, 1.2·R = 1.2·{} is allowed", allowed),
            ),
        )
        toe = end if moment[j] > 0 else start
        return {
            "mean_pressure": _used(
                means, "SP 22, 5.6.7", _Worst(0, cases[i].name, middle), "pressure"
            ),
            "edge_pressure": _used(
                edges, "SP 22, 5.6.26", _Worst(0, cases[j].name, toe), "pressure"
            ),
            "local_pressure": self._under_the_columns(),
        }

    def _under_the_columns(self) -> Utilisation:
        """A flexible beam presses hardest under its loads, which a rigid base does not show.

        The ends of a finite one are left to the check of the edge.
        """
        model, found = self._elastic.model, []
        x, width = model.mesh.nodes_m, self.beam.base_width_m or np.nan
        clear = min(width, np.ptp(x) / 2)
        x = np.clip(x, x[0] + clear, x[-1] - clear)
        for cases in self._batches(factored=False):
            solution = self._elastic.under(np.transpose([case.factors for case in cases]))
            pressure = model.in_case(0).pressure_kn_m(
                np.zeros((model.size, len(cases))), solution, x
            )
            found.append(_worst(pressure / width, cases, x))
        worst, allowed = max(found), self.limits.pressure_kpa or np.inf
        how = line(
            "The elastic beam's greatest pressure is {} kPa, and 1.2·R = 1.2·{} is allowed",
            worst.value,
            allowed,
        )
        return _used(
            Worked(worst.value, EDGE * allowed, "kPa", (how,)), "as at the edge", worst, "pressure"
        )

    def _overturning(self) -> Utilisation:
        (cases, sizes), model = self._statics(factored=True), self._elastic.model
        # By whole loads, since a column's moment is spread as pressures that oppose each other.
        moments = np.zeros((len(model.mesh.loads), 2, len(cases)))
        np.add.at(moments, model.mesh.pieces.load, model.levers.T[..., None] * sizes[:, None])
        tipping, holding = (np.maximum(sign * moments, 0).sum(axis=0) for sign in (-1, 1))
        end, case = np.unravel_index((tipping / (holding + 1e-9)).argmax(), tipping.shape)
        both = tipping[end, case], holding[end, case]
        worked = Worked(
            *both, "kN·m", (line("About that end, {} kN·m tips the beam and {} holds it", *both),)
        )
        return _used(
            worked, "statics", _Worst(0, cases[case].name, model.mesh.nodes_m[-end]), "overturning"
        )

    def utilisations(self) -> dict[str, Utilisation]:
        """The section's, where the actions have kinds; the pressure's, where it has a limit."""
        found: dict[str, Utilisation] = {}
        if self.covers_the_section:
            section = self.beam.parts()[0]
            for part in (
                self.of_bars(section, 0),
                self.of_stirrups(section),
                self.of_bars(section, 1),
            ):
                found |= {
                    name: _greater(found.get(name, each), each) for name, each in part.items()
                }
            if self.beam.lift_off and (tipping := self._overturning()).utilisation:
                found["overturning"] = tipping
        return found | (self.pressures if self.limits.pressure_kpa else {})

    def notes(self) -> list[str]:
        """What has not been checked."""
        found, section = [], self.beam.parts()[0]
        if self.limits.pressure_kpa is None:
            mean, *peaks = (each.acting for each in self.pressures.values())
            found.append(
                f"The pressure on the soil is {mean:.0f} kPa on average, and up to "
                f"{max(peaks):.0f}. Nothing has checked it: give pressure_kpa under limits."
            )
        if self.covers_the_section:
            found.append(NOT_CHECKED)
            if lacking := [k for k in ("bottom_bar_mm", "top_bar_mm") if not getattr(section, k)]:
                found.append(f"The width of cracks is not checked without {' and '.join(lacking)}.")
        elif self.limits.crack_width_mm:
            found.append("crack_width_mm is not checked, since no action has a kind.")
        return found


Demands = BeamChecks
