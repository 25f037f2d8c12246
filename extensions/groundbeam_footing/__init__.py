"""The engineer's part of groundbeam: the check and the design of a whole footing.

Start at `check.py`. Its steps have a folder each: `case`, `model`, `design_points`, `sampling`,
`cross_check` and `report`.
"""
