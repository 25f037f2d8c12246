"""Executable papers on the reliability of foundation beams.

The names in `__all__` keep working from release to release. Each loads on first use, so that
the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from groundbeam import _moved

if TYPE_CHECKING:
    from groundbeam.display.text import record
    from groundbeam.errors import ConvergenceError, InputError
    from groundbeam.inputs.case import Case, load_case
    from groundbeam.inputs.case_assumptions import assumptions
    from groundbeam.inputs.case_loads import action
    from groundbeam.inputs.catalogue import concrete, i_beams, materials, rebar, typical_soil
    from groundbeam.mechanics.actions import Action
    from groundbeam.mechanics.beam import Beam, Limits, ModelError
    from groundbeam.mechanics.layer import Layer, Stratum
    from groundbeam.mechanics.loads import Force, Strip, row_of_forces
    from groundbeam.mechanics.materials import Concrete, Materials, Rebar
    from groundbeam.mechanics.section import Section
    from groundbeam.mechanics.soil import HalfPlane, Pasternak, RandomField
    from groundbeam.papers.one_section import SectionFailure, section_failure
    from groundbeam.reliability.reinforcement import Design, design
    from groundbeam.reliability.response import Response, response
    from groundbeam.reliability.results import Check, Estimate
    from groundbeam.reliability.whole_beam import check
    from groundbeam.site_data.fitting import Fit, fit

__version__ = "0.1.0"

_moved.install()

__all__ = [
    "Action",
    "Beam",
    "Case",
    "Check",
    "Concrete",
    "ConvergenceError",
    "Design",
    "Estimate",
    "Fit",
    "Force",
    "HalfPlane",
    "InputError",
    "Layer",
    "Limits",
    "Materials",
    "ModelError",
    "Pasternak",
    "RandomField",
    "Rebar",
    "Response",
    "Section",
    "SectionFailure",
    "Stratum",
    "Strip",
    "action",
    "assumptions",
    "check",
    "concrete",
    "design",
    "fit",
    "i_beams",
    "load_case",
    "materials",
    "rebar",
    "record",
    "response",
    "row_of_forces",
    "section_failure",
    "typical_soil",
]

_HOMES = {
    "display.text": "record",
    "errors": "ConvergenceError InputError",
    "mechanics.beam": "Beam Limits ModelError",
    "mechanics.actions": "Action",
    "mechanics.layer": "Layer Stratum",
    "mechanics.loads": "Force Strip row_of_forces",
    "mechanics.materials": "Concrete Materials Rebar",
    "mechanics.section": "Section",
    "mechanics.soil": "HalfPlane Pasternak RandomField",
    "reliability.reinforcement": "Design design",
    "site_data.fitting": "Fit fit",
    "reliability.response": "Response response",
    "reliability.results": "Check Estimate",
    "reliability.whole_beam": "check",
    "papers.one_section": "SectionFailure section_failure",
    "inputs.case": "Case load_case",
    "inputs.case_assumptions": "assumptions",
    "inputs.case_loads": "action",
    "inputs.catalogue": "concrete i_beams materials rebar typical_soil",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"groundbeam.{module}"), name)
    raise AttributeError(f"module 'groundbeam' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
