"""Reading a case file into a beam. Each mistake is reported with its file, line and key."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from groundbeam import catalogue
from groundbeam.mechanics.actions import Action
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.loads import Load
from groundbeam.mechanics.materials import Materials
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.soil import TypicalSoil
from groundbeam_footing.case import schema
from groundbeam_footing.case.blocks import Reader
from groundbeam_footing.case.load_table.account import Account
from groundbeam_footing.case.loads import LoadReader, named_table, names_a_table, own_weight
from groundbeam_footing.case.model_errors import named_errors
from groundbeam_footing.case.soil import SoilReader
from groundbeam_footing.case.yaml_file import Document, read_document

VERSION = 2
# What version 2 changes in the `beam` block. Version 1 has the schema's own defaults.
VERSION_2_DEFAULTS = {"model_error": "tests", "shear_section": "crack", "cracking_model": "sp63"}
# What stands in for the steel that a section leaves out while it is still to be designed.
NO_STEEL = {
    "bottom_steel_mm2": "0",
    "top_steel_mm2": "0",
    "stirrup_area_mm2": "0",
    "stirrup_spacing_m": "0.1",
}


def beam_defaults(version: int, *, finite: bool) -> dict[str, Any]:
    """Return the defaults of the `beam` block that differ from the schema's in this version."""
    if version <= 1:
        return {}
    # An infinite beam has no weight beyond its loads, so we cannot tell how far it would lift.
    return VERSION_2_DEFAULTS | {"lift_off": finite}


@dataclass(frozen=True)
class Case:
    """A beam, its limits, and the name that its owner gave it."""

    name: str
    beam: Beam
    limits: Limits
    version: int = field(default=1, compare=False)
    typical_soil: TypicalSoil | None = field(default=None, compare=False)
    """The handbook's row, if the soil was given by its name."""
    tables: tuple[Path, ...] = field(default=(), compare=False)
    """The other files that the case names."""
    table_notes: tuple[str, ...] = field(default=(), compare=False)
    """How its table of loads was read."""
    table_warnings: tuple[str, ...] = field(default=(), compare=False)
    """The numbers in that table that were skipped, and all that was assumed about it."""

    @property
    def notes(self) -> list[str]:
        """Warnings about the case's classes of concrete and steel, and about its table of loads."""
        class_names = []
        if self.beam.materials:
            materials = self.beam.materials
            class_names = [materials.concrete.name, materials.bars.name, materials.stirrups.name]
        return [*catalogue.notes_on(class_names), *self.table_warnings]


def require_known_version(document: Document) -> None:
    """Refuse a document that is not a mapping, or whose version we cannot read.

    The version is checked before the other keys, since a later one may have keys that we lack.
    """
    if not isinstance(document.data, dict):
        Reader(document).block(schema.Top, document.data)  # raises, and lists the keys to give
    versions = [str(number) for number in range(1, VERSION + 1)]
    version = document.data.get("version")
    if version is not None and version not in versions:
        raise document.error(
            ("version",),
            f"this groundbeam reads version {' or '.join(versions)}; a later one needs an upgrade",
        )


def top_of(document: Document) -> schema.Top:
    """Check the document's top-level keys, and return them with their blocks still unchecked."""
    require_known_version(document)
    return Reader(document).block(schema.Top, document.data)


@dataclass(frozen=True)
class _CaseReader(Reader):
    reinforced: bool

    def section(self, data: Any) -> Section:
        if not self.reinforced and isinstance(data, dict):
            data = NO_STEEL | data
        block = self.block(schema.SectionBlock, data, "section")
        with self.at("section"):
            return Section(**block.model_dump())

    def materials(self, data: Any) -> Materials:
        block = self.block(schema.MaterialsBlock, data, "materials")
        with self.at("materials", "concrete"):
            concrete = catalogue.concrete(
                block.concrete, block.control, block.gamma_bt, block.modulus_law
            )
        with self.at("materials", "bars"):
            bars = catalogue.rebar(block.bars)
        with self.at("materials", "stirrups"):
            return Materials(concrete, bars, catalogue.rebar(block.stirrups))

    def beam_options(self, data: Any, version: int) -> schema.BeamBlock:
        """Return the `beam` block, with the version's defaults for the keys that it leaves out."""
        block = self.block(schema.BeamBlock, {} if data is None else data, "beam")
        defaults = beam_defaults(version, finite=block.length_m is not None)
        left_out = {key: defaults[key] for key in defaults if key not in block.model_fields_set}
        return block.model_copy(update=left_out)

    def loading(
        self, top: schema.Top, options: schema.BeamBlock, section: Section | None
    ) -> tuple[list[Load], list[Action], Account | None]:
        """Return the loads, their actions, and the account of any table that they came from."""
        reader = LoadReader(self.document, options.length_m)
        actions = [] if top.actions is None else reader.actions(top.actions)
        table = named_table(self.document) if names_a_table(top.loads) else None
        loads = reader.loads(top.loads, actions, table)
        if options.own_weight:
            if section is None or options.length_m is None:
                raise self.document.error(("beam", "own_weight"), "needs a section and a length_m")
            weight, weight_action = own_weight(section, options.length_m, actions)
            loads.append(weight)
            actions.append(weight_action)
        return loads, actions, table.account if table else None

    def case(self) -> Case:
        top = top_of(self.document)
        version = int(top.version)
        options = self.beam_options(top.beam, version)
        section = None if top.section is None else self.section(top.section)
        materials = None if top.materials is None else self.materials(top.materials)

        contact_width_m = options.contact_width_m
        if contact_width_m is None and section is not None:
            contact_width_m = section.base_width_m
        best_known = version > 1 and options.length_m is not None
        soil, typical_soil = SoilReader(self.document, contact_width_m, best_known).soil(top.soil)

        loads, actions, account = self.loading(top, options, section)
        limits = self.block(schema.LimitsBlock, {} if top.limits is None else top.limits, "limits")
        with self.at():
            beam = Beam(
                soil=soil,
                loads=loads,
                section=section,
                materials=materials,
                actions=actions,
                model_errors=named_errors(options.model_error),
                **options.model_dump(exclude={"model_error", "own_weight"}),
            )
        case = Case(
            name=top.name or self.document.path.stem,
            beam=beam,
            limits=Limits(**limits.model_dump()),
            version=version,
            typical_soil=typical_soil,
        )
        if account is None:
            return case
        return replace(
            case,
            tables=(account.path,),
            table_notes=tuple(account.notes),
            table_warnings=tuple(account.warnings),
        )


def case_of(document: Document, *, reinforced: bool = True) -> Case:
    """As `load_case`, for a file that is already parsed."""
    return _CaseReader(document, reinforced).case()


def load_case(path: str | PathLike[str], *, reinforced: bool = True) -> Case:
    """Read a case file, or raise an `InputError` that says where it is wrong.

    A section that is not yet `reinforced` may leave out its steel.
    """
    return case_of(read_document(Path(path)), reinforced=reinforced)
