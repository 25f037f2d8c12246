"""Loads from a user's table. Each number in it is either used, or named as skipped.

`reader.read_loads` shows the steps in order. Where a table has two readings, the reader stops,
names both, and offers a `loads` block that settles the matter.
"""
