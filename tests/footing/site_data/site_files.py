"""Small site files for tests."""

from groundbeam_footing.site_data.measurements import fit_table
from scratch import saved


def lines(header, *columns):
    """The text of a CSV file."""
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def group(name, headings, units, data):
    """The text of an AGS4 group. Spaces separate the `headings`, and commas the `units`."""
    rows = [
        ["GROUP", name],
        ["HEADING", *headings.split()],
        ["UNIT", *units.split(",")],
        ["TYPE", *("X" for _ in headings.split())],
        *(["DATA", *row] for row in data),
    ]
    return "".join(",".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows) + "\r\n"


def fitted(text, *arguments, **options):
    return fit_table(saved("site.csv", text), *arguments, **options)


VALUES = [21, 17, 26, 19, 30, 23, 15, 28]
NAMES = [f"B{number}" for number in range(len(VALUES))]
X = [3 * number for number in range(len(VALUES))]
LOCA = group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN", ",m,m", zip(NAMES, X, [0] * 8, strict=True))


def warning(fit, words):
    """The one warning that has these words."""
    (match,) = [text for text in fit.warnings if words in text]
    return match
