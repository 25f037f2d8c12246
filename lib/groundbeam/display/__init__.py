"""Figures and tables for the notebooks."""

RESULTS_KEY = "groundbeam"
"""Where in an output's metadata a notebook keeps its results."""
FRAMES_TYPE = "application/vnd.groundbeam.frames+json"
"""The type of the output that holds a figure at each position of its sliders."""
FRAMES_VARIABLE = "GROUNDBEAM_FRAMES"
"""The environment variable by which the report asks a kernel for that output."""
BOUNDS = "lower_bounds"
"""The name of the result that lists which of the other results are only lower bounds."""
BETWEEN = " | "
"""The separator between the sentences of one result."""
HIGHEST_BETA = 7.6
"""A higher β is shown only as a bound."""
