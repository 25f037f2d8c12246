"""Reading a case file into a beam. Each mistake is reported with its file, line and key."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from groundbeam.errors import InputError, one_of, unknown
from groundbeam.inputs import catalogue, schema
from groundbeam.inputs.yaml_file import Document, Keys, read_document
from groundbeam.mechanics.beam import Beam, Limits, on_beam
from groundbeam.mechanics.loads import Force, Load, Strip, breakpoints
from groundbeam.mechanics.materials import Materials
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.soil import HalfPlane, Pasternak, RandomField, Soil

VERSION = 1
MOST_LOADS = 500
SOIL_MODELS = ("winkler", "pasternak", "half-plane")

NO_STEEL = dict.fromkeys(("bottom_steel_mm2", "top_steel_mm2", "stirrup_area_mm2"), "0")
NO_STEEL["stirrup_spacing_m"] = "0.1"

AnyBlock = TypeVar("AnyBlock", bound=schema.Block)


@dataclass(frozen=True)
class Case:
    """A beam, its limits, and the name that its owner gave it."""

    name: str
    beam: Beam
    limits: Limits


@dataclass(frozen=True)
class _Reader:
    document: Document
    reinforced: bool

    @contextmanager
    def at(self, *keys: str | int) -> Iterator[None]:
        """Give the library's own errors their place in the file."""
        try:
            yield
        except InputError as error:
            raise self.document.error(keys, str(error)) from None

    def block(self, kind: type[AnyBlock], data: Any, *keys: str | int) -> AnyBlock:
        names = list(kind.model_fields)
        if not isinstance(data, dict):
            raise self.document.error(keys, f"must be a mapping with the keys {', '.join(names)}")
        for key, value in data.items():
            if key not in names:
                raise self.document.error((*keys, key), unknown("key", key, names))
            # A blank may be a value that was never filled in, so it does not stand for a default.
            if value is None and key not in ("name", "length_m"):
                raise self.document.error((*keys, key), "has no value: give one, or drop the key")
        try:
            return kind.model_validate(data)
        except ValidationError as invalid:
            first = invalid.errors()[0]
            message = first["msg"].removeprefix("Value error, ").replace("Input should", "must")
            if first["type"] == "missing":
                message = "this key is missing"
            elif first["type"] in ("literal_error", "bool_parsing"):
                message += f", not {str(first['input'])[:40]!r}"
            raise self.document.error((*keys, *first["loc"]), message) from None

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

    def scatter(self, block: schema.Scatter, keys: Keys) -> tuple[float, float, float]:
        if block.cov > 0 and block.decay_per_m is None:
            raise self.document.error(
                (*keys, "decay_per_m"),
                "is needed with a cov: give 2 over the scale of fluctuation in metres, "
                "or 0 for a soil that scatters as a whole",
            )
        return block.cov, block.decay_per_m or 0.0, block.wave_per_m

    def field(
        self, kind: type[schema.C1Block | schema.C2Block], data: Any, key: str
    ) -> RandomField:
        block = self.block(kind, {"mean": data} if isinstance(data, str) else data, "soil", key)
        return RandomField(block.mean, *self.scatter(block, ("soil", key)))

    def soil(self, data: Any, width_m: float | None) -> Soil:
        data = {"name": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or not {"name", "model"} & set(data):
            wanted = f"must be a soil's name, or have a model: {', '.join(SOIL_MODELS)}"
            raise self.document.error(("soil",), wanted)
        model = str(data.get("model", "pasternak")).lower().replace("_", "-").replace(" ", "-")
        with self.at("soil", "model"):
            one_of(SOIL_MODELS, model=model)
        if "name" not in data and model == "winkler":
            springs = self.block(schema.WinklerBlock, data, "soil")
            return Pasternak(self.field(schema.C1Block, springs.c1_kn_m2, "c1_kn_m2"))
        if "name" not in data and model == "pasternak":
            both = self.block(schema.PasternakBlock, data, "soil")
            c1 = self.field(schema.C1Block, both.c1_kn_m2, "c1_kn_m2")
            return Pasternak(c1, self.field(schema.C2Block, both.c2_kn, "c2_kn"))
        if width_m is None:
            raise self.document.error(("beam", "contact_width_m"), "is needed for this soil")
        if "name" in data:
            named = self.block(schema.NamedSoilBlock, data, "soil")
            with self.at("soil"):
                typical = catalogue.typical_soil(named.name)
            typical = replace(typical, layer_m=named.layer_m or typical.layer_m)
            return getattr(typical, model.replace("-", "_"))(width_m)
        block = self.block(schema.HalfPlaneBlock, data, "soil")
        scatter = self.scatter(block, ("soil",))
        with self.at("soil"):
            elastic = block.modulus_mpa, block.growth_per_m, block.poisson
            return HalfPlane(*elastic, width_m, *scatter, block.depth_m or 0.0)

    def load(self, data: Any, index: int, length_m: float | None) -> Load:
        keys = set(data) if isinstance(data, dict) else set()
        strip = len(keys & {"from_m", "to_m", "load_kn_m"}) > len(keys & {"x_m", "force_kn"})
        values = self.block(schema.StripBlock if strip else schema.ForceBlock, data, "loads", index)
        with self.at("loads", index):
            load: Load = (Strip if strip else Force)(**values.model_dump())
            on_beam(breakpoints([load]), length_m)
        return load

    def case(self) -> Case:
        data = self.document.data
        if isinstance(data, dict) and data.get("version", str(VERSION)) != str(VERSION):
            newest = f"this groundbeam reads version {VERSION}; a later one needs an upgrade"
            raise self.document.error(("version",), newest)
        top = self.block(schema.Top, data)
        if len(top.loads) > MOST_LOADS:
            raise self.document.error(("loads",), f"has more than the limit of {MOST_LOADS} loads")
        options = self.block(schema.BeamBlock, {} if top.beam is None else top.beam, "beam")
        section = None if top.section is None else self.section(top.section)
        materials = None if top.materials is None else self.materials(top.materials)
        soil = self.soil(
            top.soil, options.contact_width_m or (section.width_m if section else None)
        )
        loads = [self.load(load, i, options.length_m) for i, load in enumerate(top.loads)]
        limits = self.block(schema.LimitsBlock, {} if top.limits is None else top.limits, "limits")
        with self.at():
            given = options.model_dump(exclude={"contact_width_m", "model_error"})
            given["model_errors"] = (
                catalogue.model_errors() if options.model_error == "jcss" else ()
            )
            beam = Beam(soil=soil, loads=loads, section=section, materials=materials, **given)
        return Case(top.name or self.document.path.stem, beam, Limits(**limits.model_dump()))


def load_case(path: str | PathLike[str], *, reinforced: bool = True) -> Case:
    """Read a case file, or raise an `InputError` that says where it is wrong.

    A section that is not yet `reinforced` may leave out its steel.
    """
    return _Reader(read_document(Path(path)), reinforced).case()
