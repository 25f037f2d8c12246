"""The sets of model errors that a case may name."""

from groundbeam import catalogue
from groundbeam.errors import one_of
from groundbeam.mechanics.beam import ModelError

SETS = ("none", "jcss", "tests")
RANGES = ("depth_m", "cube_mpa", "steel_ratio", "stirrups_mpa")


def _from_tests(row: dict[str, str]) -> ModelError:
    ranges = ((name, row[f"least_{name}"], row[f"most_{name}"]) for name in RANGES)
    return ModelError(
        row["limit_state"],
        True,
        float(row["mean"]),
        float(row["cov"]),
        float(row["depth_power"]),
        {"yes": True, "no": False}.get(row["with_stirrups"]),
        row["formula"] or None,
        tuple((name, float(low), float(high)) for name, low, high in ranges if low),
    )


def named_errors(name: str) -> tuple[ModelError, ...]:
    """`none`; `jcss`; or `tests`, which keeps JCSS's on the effects and has ours on capacities."""
    one_of(SETS, model_error=name)
    if name != "tests":
        return catalogue.model_errors() * (name == "jcss")
    on_effects = (each for each in catalogue.model_errors() if not each.on_capacity)
    return *on_effects, *map(_from_tests, catalogue.rows("model_errors_from_tests"))
