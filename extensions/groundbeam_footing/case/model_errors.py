"""The sets of model errors that a case may name."""

from groundbeam import catalogue
from groundbeam.errors import one_of
from groundbeam.mechanics.beam import ModelError

SETS = ("none", "jcss", "tests")
# The properties whose least and greatest values among the tested beams are recorded.
RANGES = ("depth_m", "cube_mpa", "steel_ratio", "stirrups_mpa")


def _from_tests(row: dict[str, str]) -> ModelError:
    tested_ranges = tuple(
        (name, float(row[f"least_{name}"]), float(row[f"most_{name}"]))
        for name in RANGES
        if row[f"least_{name}"]
    )
    return ModelError(
        limit_state=row["limit_state"],
        on_capacity=True,
        mean=float(row["mean"]),
        cov=float(row["cov"]),
        depth_power=float(row["depth_power"]),
        with_stirrups={"yes": True, "no": False}.get(row["with_stirrups"]),
        formula=row["formula"] or None,
        tested=tested_ranges,
    )


def named_errors(name: str) -> tuple[ModelError, ...]:
    """Return the set of model errors that is called `none`, `jcss` or `tests`.

    `jcss` is that of the JCSS Probabilistic Model Code. `tests` keeps its errors on load effects,
    and takes those on capacities from our comparison with tested beams.
    """
    one_of(SETS, model_error=name)
    if name == "none":
        return ()
    if name == "jcss":
        return catalogue.model_errors()
    on_effects = [error for error in catalogue.model_errors() if not error.on_capacity]
    on_capacities = [_from_tests(row) for row in catalogue.rows("model_errors_from_tests")]
    return (*on_effects, *on_capacities)
