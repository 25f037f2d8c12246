"""The tools around the notebooks: running them, sweeps, coursework, publishing and the commands."""
