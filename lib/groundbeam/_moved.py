"""Modules that an earlier release had elsewhere. Each still imports by its old name."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "probability.canonical": "papers.half_plane",
    "probability.capacity": "papers.shear_capacity",
    "probability.cautions": "reliability.cautions",
    "probability.cells": "reliability.strength_grid",
    "probability.crack_zones": "papers.stiffness_and_cracking",
    "probability.design": "reliability.reinforcement",
    "probability.design_points": "reliability.design_points",
    "probability.first_order": "papers.first_order",
    "probability.fitting": "site_data.fitting",
    "probability.half_plane_model": "reliability.soils.half_plane",
    "probability.importance": "reliability.importance",
    "probability.likelihood": "site_data.likelihood",
    "probability.limit_states": "reliability.limit_states",
    "probability.models": "reliability.models",
    "probability.moments": "papers.effect_statistics",
    "probability.possibility": "papers.possibility_design",
    "probability.posterior": "site_data.posterior",
    "probability.response": "reliability.response",
    "probability.results": "reliability.results",
    "probability.sampling": "reliability.sampling",
    "probability.sections": "papers.one_section",
    "probability.shortcuts": "reliability.shortcuts",
    "probability.simulation": "reliability.simulation",
    "probability.spectral": "papers.shear_failure",
    "probability.weak_places": "reliability.weak_places",
    "probability.whole_beam": "reliability.whole_beam",
    "workflow.beam_commands": "cli.beams",
    "workflow.case": "inputs.case",
    "workflow.catalogue": "inputs.catalogue",
    "workflow.classroom.commands": "cli.classroom",
    "workflow.cli": "cli",
    "workflow.document": "inputs.yaml_file",
    "workflow.measurements": "inputs.measurements",
    "workflow.notebook_commands": "cli.notebooks",
    "workflow.publishing.calculation": "workflow.publishing.calculation_folder",
    "workflow.refresh": "cli.refresh",
    "workflow.resources": "inputs.resources",
    "workflow.schema": "inputs.schema",
    "workflow.sheets": "inputs.sheets",
    "workflow.tables": "inputs.tables",
    "workflow.text": "inputs.decoding",
}


class _Importer:
    """Hands out the module itself, so that the old name and the new share their classes."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        moved = name.startswith("groundbeam.") and name.removeprefix("groundbeam.") in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = MOVED[module.__name__.removeprefix("groundbeam.")]
        sys.modules[module.__name__] = import_module(f"groundbeam.{home}")


def install() -> None:
    sys.meta_path.insert(0, _Importer())
