"""Reading a case file into a beam. Each mistake is reported with its file, line and key."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from groundbeam import catalogue
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.materials import Materials
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.soil import TypicalSoil
from groundbeam_footing.case import schema
from groundbeam_footing.case.blocks import Reader
from groundbeam_footing.case.loads import LoadReader, named_table, names_a_table, own_weight
from groundbeam_footing.case.model_errors import named_errors
from groundbeam_footing.case.soil import SoilReader
from groundbeam_footing.case.yaml_file import Document, read_document

VERSION = 2
# What version 2 changes in the `beam` block. Version 1 has the schema's own defaults.
BEST_KNOWN = {"model_error": "tests", "shear_section": "crack", "cracking_model": "sp63"}

NO_STEEL = dict.fromkeys(("bottom_steel_mm2", "top_steel_mm2", "stirrup_area_mm2"), "0")
NO_STEEL["stirrup_spacing_m"] = "0.1"


def beam_defaults(version: int, *, finite: bool) -> dict[str, Any]:
    # An infinite beam has no weight beyond its loads, and cannot be told how far it may lift.
    return BEST_KNOWN | {"lift_off": finite} if version > 1 else {}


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
        """What to tell the owner about the classes and the table that it names."""
        given = self.beam.materials
        parts = (given.concrete, given.bars, given.stirrups) if given else ()
        return [*catalogue.notes_on(part.name for part in parts), *self.table_warnings]


def require_known_version(document: Document) -> None:
    """The version comes first, since a later one may have keys that we do not know."""
    known = [str(number) for number in range(1, VERSION + 1)]
    if not isinstance(document.data, dict):
        Reader(document).block(schema.Top, document.data)
    elif document.data.get("version") not in (None, *known):
        newest = f"this groundbeam reads version {' or '.join(known)}; a later one needs an upgrade"
        raise document.error(("version",), newest)


def top_of(document: Document) -> schema.Top:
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

    def options(self, data: Any, version: int) -> schema.BeamBlock:
        given = self.block(schema.BeamBlock, {} if data is None else data, "beam")
        usual = beam_defaults(version, finite=given.length_m is not None)
        return given.model_copy(update={k: usual[k] for k in set(usual) - given.model_fields_set})

    def case(self) -> Case:
        document, top = self.document, top_of(self.document)
        options = self.options(top.beam, version := int(top.version))
        section = None if top.section is None else self.section(top.section)
        materials = None if top.materials is None else self.materials(top.materials)
        width = options.contact_width_m or (section.base_width_m if section else None)
        best_known = version > 1 and options.length_m is not None
        soil, typical = SoilReader(document, width, best_known).soil(top.soil)
        reader = LoadReader(document, options.length_m)
        actions = [] if top.actions is None else reader.actions(top.actions)
        table = named_table(document) if names_a_table(top.loads) else None
        loads = reader.loads(top.loads, actions, table)
        if options.own_weight:
            if section is None or options.length_m is None:
                raise document.error(("beam", "own_weight"), "needs a section and a length_m")
            weight, permanent = own_weight(section, options.length_m, actions)
            loads, actions = [*loads, weight], [*actions, permanent]
        limits = self.block(schema.LimitsBlock, {} if top.limits is None else top.limits, "limits")
        with self.at():
            given = options.model_dump(exclude={"model_error", "own_weight"})
            given |= {"model_errors": named_errors(options.model_error), "actions": actions}
            beam = Beam(soil=soil, loads=loads, section=section, materials=materials, **given)
        name = top.name or document.path.stem
        case = Case(name, beam, Limits(**limits.model_dump()), version, typical)
        if table is None:
            return case
        return replace(
            case,
            tables=(table.account.path,),
            table_notes=tuple(table.account.notes),
            table_warnings=tuple(table.account.warnings),
        )


def case_of(document: Document, *, reinforced: bool = True) -> Case:
    return _CaseReader(document, reinforced).case()


def load_case(path: str | PathLike[str], *, reinforced: bool = True) -> Case:
    """Read a case file, or raise an `InputError` that says where it is wrong.

    A section that is not yet `reinforced` may leave out its steel.
    """
    return case_of(read_document(Path(path)), reinforced=reinforced)
