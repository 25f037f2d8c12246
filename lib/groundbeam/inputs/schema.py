"""The blocks of a case file, with the range in which each value is believable."""

from functools import cache
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    TypeAdapter,
    ValidationError,
)

from groundbeam.errors import InputError
from groundbeam.inputs.decoding import number


def _parsed(value: Any) -> float:
    if not isinstance(value, str):
        raise ValueError("must be one number")
    return number(value)


def within(low: float, high: float, unit: str, *, or_zero: bool = False) -> AfterValidator:
    def check(value: float) -> float:
        if low <= value <= high or (or_zero and value == 0):
            return value
        if value <= 0 <= low:
            raise ValueError(f"must be {'positive' if low else 'zero or more'}, not {value:g}")
        zero = "0 or " if or_zero else ""
        raise ValueError(
            f"{value:g} is out of range, or in the wrong unit: "
            f"give {unit}, {zero}from {low:g} to {high:g}"
        )

    return AfterValidator(check)


Number = Annotated[float, BeforeValidator(_parsed)]
Word = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)
Size = Annotated[Number, within(0.05, 10, "metres")]
Position = Annotated[Number, within(-2000, 2000, "metres")]
Steel = Annotated[Number, within(25, 1e6, "mm²", or_zero=True)]
Diameter = Annotated[Number, within(4, 80, "millimetres")]
Modulus = Annotated[Number, within(0.1, 2000, "MPa")]
Poisson = Annotated[Number, within(0, 0.5, "a ratio")]
Scale = Annotated[Number, within(0.02, 1000, "metres")]
Intensity = Annotated[Number, within(-5e3, 5e3, "kN/m")]
Cov = Annotated[Number, within(0, 1, "a fraction (0.2 for 20%)")]
Rate = Annotated[Number, within(0, 100, "1/m")]
Beta = Annotated[Number, within(0, 6, "a reliability index")]
Distribution = Annotated[Literal["normal", "lognormal", "gumbel"], Word]


class Block(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class Top(Block):
    version: str = "1"
    name: str | None = None
    section: Any = None
    materials: Any = None
    beam: Any = None
    soil: Any
    actions: Any = None
    loads: Any
    limits: Any = None


class SectionBlock(Block):
    width_m: Size
    height_m: Size
    bar_offset_m: Annotated[Number, within(0.01, 0.5, "metres")]
    bottom_steel_mm2: Steel
    top_steel_mm2: Steel
    stirrup_area_mm2: Annotated[Number, within(7, 1e4, "mm²", or_zero=True)]
    stirrup_spacing_m: Annotated[Number, within(0.02, 2, "metres")]
    flange_width_m: Annotated[Number, within(0.05, 30, "metres")] = 0.0
    flange_height_m: Size = 0.0
    bottom_bar_mm: Diameter = 0.0
    top_bar_mm: Diameter = 0.0


class MaterialsBlock(Block):
    concrete: str
    bars: str
    stirrups: str
    control: Annotated[Literal["cube", "tensile"], Word] = "cube"
    gamma_bt: Annotated[Number, within(1.01, 2, "a partial factor")] | None = None
    modulus_law: Annotated[Literal["paper-3", "paper-4"], Word] = "paper-3"


class BeamBlock(Block):
    length_m: Annotated[Number, within(0.5, 1000, "metres")] | None = None
    contact_width_m: Annotated[Number, within(0.05, 30, "metres")] | None = None
    cracking: bool = True
    shear_model: Annotated[Literal["sp63", "paper"], Word] = "sp63"
    stiffness_knm2: Annotated[Number, within(10, 1e10, "kN·m²")] | None = None
    model_error: Annotated[Literal["none", "jcss", "tests"], Word] = "none"
    lift_off: bool = False
    own_weight: bool = False
    shear_section: Annotated[Literal["peak", "crack"], Word] = "peak"
    cracking_model: Annotated[Literal["paper-3", "sp63"], Word] = "paper-3"


class Scatter(Block):
    cov: Cov = 0.0
    decay_per_m: Rate | None = None
    wave_per_m: Rate = 0.0


class C1Block(Scatter):
    mean: Annotated[Number, within(100, 1e7, "kN/m²")]


class C2Block(Scatter):
    mean: Annotated[Number, within(0, 1e9, "kN")]


class WinklerBlock(Block):
    model: str
    c1_kn_m2: Any
    mean_cov: Cov = 0.0


class PasternakBlock(WinklerBlock):
    c2_kn: Any
    beyond_ends: bool = False


class HalfPlaneBlock(Scatter):
    model: str
    modulus_mpa: Modulus
    growth_per_m: Annotated[Number, within(0, 10, "1/m")]
    poisson: Poisson
    depth_m: Annotated[Number, within(0.1, 200, "metres")] | None = None
    mean_cov: Cov = 0.0


class StratumBlock(Block):
    thickness_m: Annotated[Number, within(0.02, 1000, "metres")] | None = None
    modulus_mpa: Modulus
    poisson: Poisson


class LayerBlock(Scatter):
    model: str
    modulus_mpa: Modulus | None = None
    poisson: Poisson | None = None
    layer_m: Annotated[Number, within(0.02, 1000, "metres")] | None = None
    strata: Any = None
    vertical_scale_m: Scale | None = None
    mean_cov: Cov = 0.0


class NamedSoilBlock(Block):
    name: str
    model: str = "pasternak"
    layer_m: Annotated[Number, within(0.2, 50, "metres")] | None = None
    vertical_scale_m: Scale | None = None
    mean_cov: Cov = 0.0
    beyond_ends: bool = False


class ActionBlock(Block):
    kind: Annotated[Literal["permanent", "imposed", "snow", "wind"], Word] | None = None
    cov: Cov = 0.0
    distribution: Distribution = "normal"
    reversible: bool = False


class ForceBlock(Block):
    x_m: Position
    force_kn: Annotated[Number, within(-5e4, 5e4, "kN")]
    cov: Cov = 0.0
    distribution: Distribution = "normal"
    moment_knm: Annotated[Number, within(-5e4, 5e4, "kN·m")] = 0.0
    width_m: Annotated[Number, within(0.01, 10, "metres", or_zero=True)] = 0.0
    action: str | None = None


class StripBlock(Block):
    from_m: Position
    to_m: Position
    load_kn_m: Intensity
    cov: Cov = 0.0
    decay_per_m: Rate = 0.0
    distribution: Distribution = "normal"
    end_load_kn_m: Intensity | None = None
    action: str | None = None


class LimitsBlock(Block):
    deflection_m: Annotated[Number, within(1e-4, 1, "metres")] | None = None
    beta: Beta = 3.8
    service_beta: Beta = 1.5
    relative_settlement: (
        Annotated[Number, within(1e-5, 0.05, "a ratio (0.002 for 1/500)")] | None
    ) = None
    pressure_kpa: Annotated[Number, within(10, 1e4, "kPa")] | None = None
    crack_width_mm: Annotated[Number, within(0.02, 1, "millimetres")] | None = None


@cache
def _rule(name: str) -> TypeAdapter[Any] | None:
    for block in (SectionBlock, BeamBlock, ForceBlock, LimitsBlock):
        if name in block.model_fields:
            return TypeAdapter(block.model_fields[name].rebuild_annotation())
    return None


def believable(name: str, value: Any) -> bool:
    """Whether a case file has a key of this name. If so, a value outside its range is refused."""
    try:
        return (rule := _rule(name)) is not None and rule.validate_python(str(value)) is not None
    except ValidationError as invalid:
        raise InputError(invalid.errors()[0]["msg"].removeprefix("Value error, ")) from None
