"""Figures and tables for the notebooks."""

RESULTS_KEY = "groundbeam"
"""Where in an output's metadata a notebook keeps its results."""
