"""Users' measurements from a table: values along a line, or a few loads and strengths."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam_footing.site_data.files import readings
from groundbeam_footing.site_data.files.layering import with_strata
from groundbeam_footing.site_data.files.soundings import layer_of
from groundbeam_footing.site_data.files.survey import Survey
from groundbeam_footing.site_data.fitting import Fit, fit, with_objections
from groundbeam_footing.tables import units
from groundbeam_footing.tables.table import is_missing, read_table

STEEL_COLUMNS = {
    "uniform_loads_kn_m": re.compile(r"uniform_loads?|loads?|q|нагрузка"),
    "forces_kn": re.compile(r"forces?|point_loads?|f|p|сила"),
    "yield_strengths_mpa": re.compile(
        r"yield_strengths?|yield|strengths?|прочность|предел_текучести"
    ),
}


@dataclass(frozen=True)
class Site:
    """A fit, and the title of the column that it is of."""

    fit: Fit
    quantity: str
    positions: tuple[str, ...]


def fit_table(
    path: str | PathLike[str],
    position: Sequence[str] = (),
    value: str | None = None,
    trend: str = "auto",
    *,
    depth_m: Sequence[float] = (),
    locations: str | PathLike[str] | None = None,
    soundings: Sequence[str] = (),
    cycle: str | int | None = None,
    where: Sequence[str] = (),
) -> Site:
    """Fit a random field to a table or an AGS4 file. Columns not named are found by their titles.

    With a range `depth_m`, each sounding gives one value, at its place in the table `locations`
    if that is given. `soundings` names the only ones to use. Of several loadings the first is
    taken, unless `cycle` names another or is `"all"`. `where` keeps only the rows that meet
    conditions such as `"state=wet"`, of which those on one column are alternatives.
    """
    places = Path(locations) if locations else None
    survey = Survey.read(Path(path), position, value, places).only(soundings)
    survey = survey.where([where] if isinstance(where, str) else where)
    survey = survey.of_one_loading(None if cycle in (None, "") else str(cycle))
    sample = survey.in_layer(layer_of(depth_m)) if len(depth_m) else survey.row_by_row()
    beyond_range = readings.objections(sample.readings)
    try:
        fitted = fit(sample.points_m, sample.values, trend)
    except InputError as error:
        # What was left out may be why too little remains.
        causes = [str(error), *survey.notes, *beyond_range]
        raise survey.readings.error(". ".join(cause.rstrip(".") for cause in causes)) from None
    fitted = with_objections(with_strata(fitted, sample), beyond_range)
    fitted = replace(fitted, warnings=(*survey.notes, *sample.notes, *fitted.warnings))
    return Site(fitted, sample.quantity, sample.positions)


def _steel_column(title: str) -> str | None:
    stem = units.split(title)[0]
    return next((name for name, known in STEEL_COLUMNS.items() if known.fullmatch(stem)), None)


def steel_measurements(path: str | PathLike[str]) -> tuple[list[float], ...]:
    """Uniform loads, forces and yield strengths. The columns may differ in length."""
    table, found = units.with_units(read_table(path, _steel_column)), []
    for name in STEEL_COLUMNS:
        column = table.find(lambda title: _steel_column(title) == name, name)  # noqa: B023
        if column is None:
            raise table.error(f"has no column {name}: it needs {', '.join(STEEL_COLUMNS)}")
        low, high = (100, 2000) if name.endswith("mpa") else (0, 2000)
        rows = [row for row in table.rows if not is_missing(row.cells[column])]
        factor = units.factor(table, column, units.split(name)[1])
        found.append([table.number(row, column) * factor for row in rows])
        for row, each in zip(rows, found[-1], strict=True):
            if not low < each < high:
                wanted = f"give {name} above {low} and below {high}"
                raise table.error(
                    f"{each:g} is out of range, or in the wrong unit: {wanted}", row, column
                )
        if len(rows) < 2:
            raise table.error("needs two values or more to show a spread", None, column)
    return tuple(found)
