"""Users' measurements from a table: values along a line, or a few loads and strengths."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from groundbeam.errors import InputError
from groundbeam_footing.site_data.files import readings
from groundbeam_footing.site_data.files.layering import with_strata
from groundbeam_footing.site_data.files.sample import sample_by_row, sample_in_layer
from groundbeam_footing.site_data.files.soundings import layer_of
from groundbeam_footing.site_data.files.survey import Survey
from groundbeam_footing.site_data.fitting import Fit, fit, with_objections
from groundbeam_footing.tables import units
from groundbeam_footing.tables.table import Table, is_missing, read_table

STEEL_COLUMNS = {
    "uniform_loads_kn_m": re.compile(r"uniform_loads?|loads?|q|нагрузка"),
    "forces_kn": re.compile(r"forces?|point_loads?|f|p|сила"),
    "yield_strengths_mpa": re.compile(
        r"yield_strengths?|yield|strengths?|прочность|предел_текучести"
    ),
}


@dataclass(frozen=True)
class Site:
    """A fit, with the titles of the columns that held its values and their positions."""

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
    survey = Survey.read(Path(path), position, value, Path(locations) if locations else None)
    survey = survey.of_soundings(soundings)
    survey = survey.where([where] if isinstance(where, str) else where)
    survey = survey.of_one_loading(None if cycle in (None, "") else str(cycle))
    sample = sample_in_layer(survey, layer_of(depth_m)) if len(depth_m) else sample_by_row(survey)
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
    """Which of `STEEL_COLUMNS` a title stands for, if any."""
    stem, _ = units.split(title)
    for name, spellings in STEEL_COLUMNS.items():
        if spellings.fullmatch(stem):
            return name
    return None


def _steel_values(table: Table, name: str) -> list[float]:
    """The numbers in one of `STEEL_COLUMNS`, in the unit that its name ends in."""
    column = table.find(lambda title: _steel_column(title) == name, name)
    if column is None:
        raise table.error(f"has no column {name}: it needs {', '.join(STEEL_COLUMNS)}")
    _, unit = units.split(name)
    factor = units.factor(table, column, unit)
    rows = [row for row in table.rows if not is_missing(row.cells[column])]
    values = [table.number(row, column) * factor for row in rows]
    low, high = (100, 2000) if name == "yield_strengths_mpa" else (0, 2000)
    for row, value in zip(rows, values, strict=True):
        if not low < value < high:
            cause = f"{value:g} is out of range, or in the wrong unit"
            raise table.error(f"{cause}: give {name} above {low} and below {high}", row, column)
    if len(values) < 2:
        raise table.error("needs two values or more to show a spread", None, column)
    return values


def steel_measurements(path: str | PathLike[str]) -> tuple[list[float], ...]:
    """Read uniform loads, forces and yield strengths. The columns may differ in length."""
    table = units.with_units(read_table(path, _steel_column))
    return tuple(_steel_values(table, name) for name in STEEL_COLUMNS)
