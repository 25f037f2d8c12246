"""Figures and tables for the notebooks."""

RESULTS_KEY = "groundbeam"
"""Where in an output's metadata a notebook keeps its results."""
BOUNDS = "lower_bounds"
"""The result that names those others which are only lower bounds."""
BETWEEN = " | "
"""What parts the sentences of one result."""
