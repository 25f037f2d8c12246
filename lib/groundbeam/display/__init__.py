"""Figures and tables for the notebooks."""

RESULTS_KEY = "groundbeam"
"""Where in an output's metadata a notebook keeps its results."""
BOUNDS = "lower_bounds"
"""The name of the result that lists which of the other results are only lower bounds."""
BETWEEN = " | "
"""The separator between the sentences of one result."""
HIGHEST_BETA = 7.6
"""A higher β is shown only as a bound."""
